//! The grammars that come with the library.

pub(super) struct Bundled {
    pub name: &'static str,
    pub source: &'static str,
}

pub(super) const BUNDLED: [Bundled; 2] = [
    Bundled { name: "json", source: include_str!("../../langs/json/json.rbg") },
    Bundled { name: "lua", source: include_str!("../../langs/lua/lua.rbg") },
];
