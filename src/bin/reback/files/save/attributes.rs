//! The extended attributes of Linux.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::Path;

use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr, getxattr};
use rustix::io::Errno;

/// The kernel's limit on a value, and on a list of names.
const MOST_BYTES: usize = 1 << 16;
/// These vouch for the old contents, and the kernel drops or renews them when a file is written.
const NOT_COPIED: [&[u8]; 3] = [b"security.capability", b"security.evm", b"security.ima"];

/// Gives `draft` exactly the attributes of `old`. Any other that it inherited is removed.
pub fn copy(old: &File, draft: &File) -> io::Result<()> {
    let [wanted, present] = [read(old)?, read(draft)?];
    for name in present.keys().filter(|name| !wanted.contains_key(*name)) {
        fremovexattr(draft, &name[..])?;
    }
    // To set a security label needs rights of its own, so one that is already right is left alone.
    for (name, value) in wanted.iter().filter(|(name, value)| present.get(*name) != Some(value)) {
        fsetxattr(draft, &name[..], value, XattrFlags::empty())?;
    }
    Ok(())
}

pub fn has_acl(path: &Path) -> bool {
    getxattr(path, "system.posix_acl_access", &mut [0; 0]).is_ok()
}

/// The value of each attribute, by its name.
fn read(file: &File) -> io::Result<BTreeMap<Vec<u8>, Vec<u8>>> {
    let mut names = vec![0; MOST_BYTES];
    let length = match flistxattr(file, &mut names[..]) {
        Err(Errno::NOTSUP) => 0,
        length => length?,
    };
    let mut buffer = vec![0; MOST_BYTES];
    let names = names[..length].split(|&byte| byte == 0);
    let with_value = |name: &[u8]| {
        let length = fgetxattr(file, name, &mut buffer[..])?;
        Ok((name.to_vec(), buffer[..length].to_vec()))
    };
    names.filter(|name| !name.is_empty() && !NOT_COPIED.contains(name)).map(with_value).collect()
}
