//! The colours of the usual classes. Any other class is left plain.

pub struct Colour {
    pub classes: &'static [&'static str],
    /// The parameters of an SGR escape sequence. They name colours of the terminal's own palette,
    /// which suit its background.
    pub sgr: &'static str,
    pub light: &'static str,
    pub dark: &'static str,
}

pub const PALETTE: [Colour; 10] = [
    Colour { classes: &["comment"], sgr: "3;90", light: "#666e66", dark: "#949c94" },
    Colour { classes: &["string"], sgr: "32", light: "#1c7430", dark: "#92d096" },
    Colour { classes: &["number", "constant", "math"], sgr: "33", light: "#a04e00", dark: "#f0b070" },
    Colour { classes: &["keyword"], sgr: "35", light: "#8a24a8", dark: "#d8a0f0" },
    Colour { classes: &["operator", "macro", "label"], sgr: "31", light: "#b82838", dark: "#f4949c" },
    Colour { classes: &["punctuation"], sgr: "2", light: "#585c64", dark: "#b0b4bc" },
    Colour { classes: &["function", "heading"], sgr: "1;34", light: "#1850c0", dark: "#88b8fc" },
    Colour { classes: &["type", "namespace"], sgr: "1;36", light: "#00706c", dark: "#68d4c8" },
    Colour { classes: &["property"], sgr: "36", light: "#106890", dark: "#84cce8" },
    Colour { classes: &["variable", "parameter"], sgr: "3", light: "#6c5410", dark: "#dcd0a0" },
];

pub fn of_class(class: &str) -> Option<&'static Colour> {
    PALETTE.iter().find(|colour| colour.classes.contains(&class))
}
