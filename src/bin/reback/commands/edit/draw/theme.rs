//! The styles. Each that carries a meaning has an attribute such as bold, so it shows without colour too.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};
use ratatui::text::Span;

use crate::report::{palette, terminal};

pub const PLAIN: Style = Style::new();
pub const FAINT: Style = Style::new().dim();
pub const STRONG: Style = Style::new().bold();
pub const SELECTED: Style = Style::new().reversed().not_dim();
pub const BAR: Style = Style::new().reversed();
pub const TYPING: Style = Style::new().green().bold().reversed();
pub const STRUCTURE: Style = Style::new().magenta().bold().reversed();
pub const COMPLAINT: Style = Style::new().red().bold();
pub const ERROR: Style = Style::new().red().underlined().not_dim();
pub const HOLE: Style = Style::new().yellow().bold().underlined();
pub const TEMPLATE: Style = Style::new().dim().italic();
/// A template away from the cursor, which is an error.
pub const MISSING: Style = TEMPLATE.red().underlined();
pub const ESCAPE: Style = Style::new().cyan().bold();
pub const MARKED: Style = Style::new().on_cyan().black().italic().underlined();
pub const REPARSED: Style = Style::new().on_blue().white().underlined().not_dim();

/// The style of a highlight class, in the colours of `reback highlight`.
pub fn of_class(class: &str) -> Style {
    let colour = palette::of_class(class);
    let parameters = colour.into_iter().flat_map(|colour| colour.sgr.split(';')).flat_map(str::parse::<u8>);
    parameters.fold(PLAIN, |style, parameter| match parameter {
        1 => style.bold(),
        2 => style.dim(),
        3 => style.italic(),
        30..=37 => style.fg(Color::Indexed(parameter - 30)),
        90..=97 => style.fg(Color::Indexed(parameter - 90 + 8)),
        _ => style,
    })
}

pub fn remove_colours(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        cell.set_fg(Color::Reset).set_bg(Color::Reset);
    }
}

/// Styles text from a file, a grammar or the user, with anything that a terminal would act on escaped.
pub fn safe(text: &str, style: Style) -> Span<'static> {
    Span::styled(terminal::printable(text), style)
}
