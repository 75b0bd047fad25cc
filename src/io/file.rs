//! Whole files in, and whole files out.

use crate::{Error, Result};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The largest file that is read, in bytes.
const MAX_FILE_SIZE: u64 = 1 << 30;

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let too_large = || {
            let message = format!("the file is past the limit of {MAX_FILE_SIZE} bytes");
            io::Error::new(io::ErrorKind::FileTooLarge, message)
        };
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_FILE_SIZE {
            return Err(too_large());
        }
        // A pipe reports no size, so the limit is applied to the reading as well.
        let mut bytes = Vec::with_capacity(size as usize);
        let mut limited = file.take(MAX_FILE_SIZE);
        limited.read_to_end(&mut bytes)?;
        if limited.into_inner().read(&mut [0])? > 0 { Err(too_large()) } else { Ok(bytes) }
    };
    read().map_err(|cause| failure(path, cause))
}

/// Writes a file that is either complete or as it was before: the bytes go to a temporary file
/// beside it, which then takes its name. Devices and pipes are written in place.
pub(crate) fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let write = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return fs::write(path, &bytes);
        }
        // A symbolic link stays a link: the file behind it is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let (temporary, mut file) = create_beside(&target)?;
        let written = file.write_all(bytes.as_ref()).and_then(|()| {
            if let Some(metadata) = existing {
                file.set_permissions(metadata.permissions())?;
            }
            file.sync_all()?;
            fs::rename(&temporary, &target)
        });
        // The first failure is the one to report, whether or not the remains can be removed.
        written.inspect_err(|_| drop(fs::remove_file(&temporary)))
    };
    write().map_err(|cause| failure(path, cause))
}

/// A new file in the folder of `target`. Jobs on other hosts may share the folder and process id.
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    loop {
        let serial = NEXT.fetch_add(1, Ordering::Relaxed);
        let name = OsString::from(format!(".polyrank-{}-{serial}.tmp", std::process::id()));
        let path = target.with_file_name(name);
        match File::create_new(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
            created => return created.map(|file| (path, file)),
        }
    }
}

pub(super) fn failure(path: &Path, cause: io::Error) -> Error {
    Error::Io { path: path.to_owned(), cause: Arc::new(cause) }
}
