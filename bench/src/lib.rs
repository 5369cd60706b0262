//! What the benchmarks share.

/// A seeded source of numbers, the same on every machine.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}

pub fn tree_sitter_language(name: &str) -> Result<tree_sitter::Language, String> {
    match name {
        "c" => Ok(tree_sitter_c::LANGUAGE.into()),
        "json" => Ok(tree_sitter_json::LANGUAGE.into()),
        "lua" => Ok(tree_sitter_lua::LANGUAGE.into()),
        "pascal" => Ok(tree_sitter_pascal::LANGUAGE.into()),
        _ => Err(format!("no tree-sitter grammar for {name}")),
    }
}
