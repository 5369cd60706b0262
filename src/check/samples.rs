//! Texts that random cases start from, and texts that they insert.

/// The sample of each bundled language, by its name.
pub const SAMPLES: [(&str, &str); 8] = [
    ("c", include_str!("../../langs/c/sample.c")),
    ("json", include_str!("../../langs/json/sample.json")),
    ("latex", include_str!("../../langs/latex/sample.tex")),
    ("lua", include_str!("../../langs/lua/sample.lua")),
    ("pascal", include_str!("../../langs/pascal/sample.pas")),
    ("pl0", include_str!("../../langs/pl0/sample.pl0")),
    ("rbg", include_str!("../../langs/rbg/sample.rbg")),
    ("toml", include_str!("../../langs/toml/sample.toml")),
];

/// Texts that change how their surroundings are lexed, in one language or another.
#[rustfmt::skip]
pub(super) const TROUBLE: [&str; 48] = [
    "", " ", "\n", "\r", "\r\n", "\n\n", "\"", "'", "\\", "#", "é", "😀", "x", "1", ".", "e+", "@", "\u{feff}", "\0",
    "--", "[[", "]]", "[=[", "]=]", "--[[", "/*", "*/", "\n#if 0\n", "\n#else\n", "\n#endif\n", "MAX", "_t",
    "(*", "*)", "{", "}", " asm ", "\u{1a}", "=", "\"\"\"", ",", "[", "]", "$", "%", "\\verb|", "\\def", "\\section",
];
