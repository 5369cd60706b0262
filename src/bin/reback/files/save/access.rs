//! Who may read and write a file: its owner, its permissions and its extended attributes.
//!
//! On Linux an access control list (ACL) is the extended attribute `system.posix_acl_access`. While a
//! file has one, the group bits of its mode are the ACL's mask. So a copy with the mode alone would hand
//! those rights to the whole group.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Who may use a new file.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    /// Whoever the umask and the folder allow.
    Usual,
    Owner,
}

impl Audience {
    /// For a new file with the text of `original`, which must stay private if that is.
    pub fn of_copy(original: &Path) -> Audience {
        if is_restricted(original) { Audience::Owner } else { Audience::Usual }
    }
}

/// Creates a file that is for `audience` from its first moment. It fails if `path` is taken.
pub fn create(path: &Path, audience: Audience) -> io::Result<File> {
    let mut options = File::options();
    options.write(true).create_new(true);
    if audience == Audience::Owner {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options.open(path)
}

/// Fails if the file is read-only for this user.
#[cfg(unix)]
pub fn check_writable(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;

    use rustix::fs::{Access, access};

    // The system lets root write anything, so root is held to the rights of the file's owner.
    let is_barred = rustix::process::geteuid().is_root() && path.metadata()?.mode() & 0o200 == 0;
    match access(path, Access::WRITE_OK) {
        Err(rustix::io::Errno::ACCESS) => Err(read_only()),
        Ok(()) if is_barred => Err(read_only()),
        other => Ok(other?),
    }
}

#[cfg(not(unix))]
pub fn check_writable(path: &Path) -> io::Result<()> {
    if path.metadata()?.permissions().readonly() { Err(read_only()) } else { Ok(()) }
}

fn read_only() -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, "the file is read-only")
}

/// Gives `draft` all that `old` has besides its contents. If this fails, `draft` cannot stand in for it.
#[cfg(target_os = "linux")]
pub fn copy(old: &Path, draft: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let old = File::open(old)?;
    let [wanted, present] = [old.metadata()?, draft.metadata()?];
    if wanted.nlink() > 1 {
        return Err(io::Error::other("a rename would part the file from its other names"));
    }
    // The order matters. The group must be right before it gets any rights, a change of owner clears
    // the set-user-ID bit, and the mode would switch on an ACL that the draft inherited from its folder.
    if (present.uid(), present.gid()) != (wanted.uid(), wanted.gid()) {
        fchown(draft, Some(wanted.uid()), Some(wanted.gid()))?;
    }
    super::attributes::copy(&old, draft)?;
    draft.set_permissions(wanted.permissions())?;
    draft.sync_all()
}

/// Other systems keep ACLs where this code cannot read them, so a file is always written in place.
#[cfg(not(target_os = "linux"))]
pub fn copy(_: &Path, _: &File) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

/// Whether the file exists, and some user may be unable to read it.
#[cfg(unix)]
fn is_restricted(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    #[cfg(target_os = "linux")]
    if super::attributes::has_acl(path) {
        return true;
    }
    path.metadata().is_ok_and(|file| file.mode() & 0o044 != 0o044)
}

#[cfg(not(unix))]
fn is_restricted(_: &Path) -> bool {
    false
}
