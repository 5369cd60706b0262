//! Draws each file's ratios as dots on a logarithmic axis.

use crate::files::{COLUMNS, Column, Row};

const LEFT: f64 = 180.0;
const DECADE: f64 = 110.0;
const LINE: usize = 34;
/// The powers of ten at the ends of the axis.
const AXIS: std::ops::RangeInclusive<i32> = -1..=4;
const COLOURS: [(&str, &str); 4] =
    [("json", "#0072b2"), ("lua", "#009e73"), ("c", "#d55e00"), ("pas", "#cc79a7")];

pub fn svg(rows: &[Row]) -> String {
    let x = |ratio: f64| LEFT + DECADE * (ratio.log10() - f64::from(*AXIS.start()));
    let bottom = LINE * (COLUMNS.len() + 1);
    let mut shapes = vec![r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned()];
    for ratio in AXIS.map(|power| 10f64.powi(power)) {
        let (x, stroke) = (x(ratio), if ratio == 1.0 { "black" } else { "lightgrey" });
        shapes.push(format!(r#"<path d="M{x:.0} {LINE}V{bottom}" stroke="{stroke}"/>"#));
        shapes.push(format!(r#"<text x="{x:.0}" y="{}" text-anchor="middle">{ratio}×</text>"#, bottom + 18));
    }
    shapes.push(
        r#"<text x="10" y="20">How many times better than tree-sitter, for each file</text>"#.to_owned(),
    );
    for (index, (extension, colour)) in COLOURS.into_iter().enumerate() {
        shapes
            .push(format!(r#"<text x="{}" y="20" fill="{colour}">● .{extension}</text>"#, 480 + 60 * index));
    }
    for (column, Column { title, .. }) in COLUMNS.into_iter().enumerate() {
        let y = LINE * (column + 1) + LINE / 2;
        shapes.push(format!(r#"<text x="10" y="{}">{title}</text>"#, y + 4));
        for row in rows {
            let is_own =
                |(_, (extension, _)): &(usize, (&str, &str))| row.name.contains(&format!(".{extension}"));
            let (index, (_, colour)) =
                COLOURS.into_iter().enumerate().find(is_own).unwrap_or((0, ("", "grey")));
            let (x, y) = (x(row.ratio(column)), y + 5 * index - 8);
            shapes.push(format!(r#"<circle cx="{x:.0}" cy="{y}" r="3.5" fill="{colour}" opacity="0.75"/>"#));
        }
    }
    let size = format!(r#"width="760" height="{}""#, bottom + 30);
    let font = r#"font-family="sans-serif" font-size="13""#;
    format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size} {font}>\n{}\n</svg>\n", shapes.join("\n"))
}
