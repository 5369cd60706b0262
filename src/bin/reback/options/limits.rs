//! `--limit NAME=N`.

use std::str::FromStr;

use reback::Limits;

type Setter = fn(&mut Limits, usize);

const SETTERS: [(&str, Setter); 5] = [
    ("text-bytes", |limits, value| limits.text_bytes = value),
    ("grammar-bytes", |limits, value| limits.grammar_bytes = value),
    ("automaton-bytes", |limits, value| limits.automaton_bytes = value),
    ("steps", |limits, value| limits.steps = value as u64),
    ("steps-per-token", |limits, value| limits.steps_per_token = value as u64),
];

#[derive(Clone)]
pub struct Setting(Setter, usize);

impl FromStr for Setting {
    type Err = String;

    fn from_str(setting: &str) -> Result<Setting, String> {
        let (name, value) =
            setting.split_once('=').ok_or("write a name and a number, as in steps=1000000")?;
        let unknown = || format!("the limits are {}", SETTERS.map(|(name, _)| name).join(", "));
        let (_, setter) = SETTERS.into_iter().find(|&(own, _)| own == name).ok_or_else(unknown)?;
        Ok(Setting(setter, value.parse().map_err(|_| format!("{name} takes a whole number"))?))
    }
}

pub fn with(settings: &[Setting]) -> Limits {
    let mut limits = Limits::default();
    settings.iter().for_each(|Setting(set, value)| set(&mut limits, *value));
    limits
}
