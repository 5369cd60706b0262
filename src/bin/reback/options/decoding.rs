//! `--encoding`.

use clap::Args;

use crate::files::encoding::Label;
use crate::files::source::Reader;

#[derive(Args)]
pub struct Decoding {
    /// The encoding of files without a byte-order mark, such as cp437 [default: UTF-8, else windows-1252]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<Label>,
}

impl Decoding {
    pub fn reader(&self, is_quiet: bool) -> Reader {
        Reader { label: self.encoding, is_quiet }
    }
}
