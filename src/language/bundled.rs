//! The grammars that come with the library.

pub(super) struct Bundled {
    pub name: &'static str,
    pub source: &'static str,
}

pub(super) const BUNDLED: [Bundled; 8] = [
    Bundled { name: "c", source: include_str!("../../langs/c/c.rbg") },
    Bundled { name: "json", source: include_str!("../../langs/json/json.rbg") },
    Bundled { name: "latex", source: include_str!("../../langs/latex/latex.rbg") },
    Bundled { name: "lua", source: include_str!("../../langs/lua/lua.rbg") },
    Bundled { name: "pascal", source: include_str!("../../langs/pascal/pascal.rbg") },
    Bundled { name: "pl0", source: include_str!("../../langs/pl0/pl0.rbg") },
    Bundled { name: "rbg", source: include_str!("../../langs/rbg/rbg.rbg") },
    Bundled { name: "toml", source: include_str!("../../langs/toml/toml.rbg") },
];
