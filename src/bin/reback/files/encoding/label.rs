//! The names of encodings, as `--encoding` takes them.

use std::str::FromStr;

use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::Encoding;
use super::wide::Wide;

/// Names that Python, iconv or Vim use, each with the label that the WHATWG Encoding Standard has for it.
const ALIASES: [(&str, &str); 9] = [
    ("utf8sig", "utf-8"),
    ("utf8bom", "utf-8"),
    ("cp65001", "utf-8"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("latin7", "iso-8859-13"),
    ("latin8", "iso-8859-14"),
    ("latin9", "iso-8859-15"),
    ("latin10", "iso-8859-16"),
];

/// An encoding that the user has named.
#[derive(Clone, Copy)]
pub struct Label {
    pub encoding: Encoding,
    /// Whether the name asks for a byte-order mark, as `utf-8-sig` does. Only a new file gets one.
    pub wants_mark: bool,
}

impl FromStr for Label {
    type Err = &'static str;

    /// Case, hyphens, underscores and spaces do not count: `Latin-1` and `latin_1` are `latin1`.
    fn from_str(label: &str) -> Result<Label, &'static str> {
        let bare = without_separators(label);
        let encoding = match web_encoding(label).or_else(|| loosely_named(&bare)) {
            Some(web) if web == encoding_rs::ISO_2022_JP => {
                return Err(
                    "ISO-2022-JP has shift states, so it cannot be edited in place; convert it to UTF-8",
                );
            }
            Some(web) => {
                Wide::named(&without_separators(web.name())).map_or(Encoding::Web(web), Encoding::Wide)
            }
            None => (Wide::named(&bare).map(Encoding::Wide))
                .or_else(|| code_page(&bare))
                .ok_or("no such encoding; labels look like windows-1251, shift_jis, cp437 and utf-16le")?,
        };
        Ok(Label { encoding, wants_mark: matches!(&*bare, "utf8sig" | "utf8bom") })
    }
}

fn without_separators(label: &str) -> String {
    label.to_ascii_lowercase().replace(['-', '_', ' '], "")
}

fn web_encoding(label: &str) -> Option<&'static encoding_rs::Encoding> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
}

/// The standard's list of labels is not public, so `bare` is tried with hyphens in all likely places.
fn loosely_named(bare: &str) -> Option<&'static encoding_rs::Encoding> {
    let alias = ALIASES.iter().find(|(name, _)| *name == bare).map(|(_, label)| label.to_string());
    let iso = ["8859", "2022"]
        .iter()
        .find_map(|number| Some(format!("iso-{number}-{}", bare.strip_prefix("iso")?.strip_prefix(number)?)));
    let hyphenated = bare.char_indices().map(|(at, _)| format!("{}-{}", &bare[..at], &bare[at..]));
    let mut spellings = alias.into_iter().chain([bare.to_owned()]).chain(iso).chain(hyphenated);
    spellings.find_map(|spelling| web_encoding(&spelling))
}

/// For labels such as `cp437`, `ibm850` and `932`.
fn code_page(bare: &str) -> Option<Encoding> {
    let number = ["cp", "ibm", ""].iter().find_map(|prefix| bare.strip_prefix(prefix)?.parse().ok())?;
    match number {
        932 => Some(Encoding::Web(encoding_rs::SHIFT_JIS)),
        936 => Some(Encoding::Web(encoding_rs::GBK)),
        949 => Some(Encoding::Web(encoding_rs::EUC_KR)),
        950 => Some(Encoding::Web(encoding_rs::BIG5)),
        _ => DECODING_TABLE_CP_MAP.contains_key(&number).then_some(Encoding::Dos(number)),
    }
}
