//! Lets one process tell whether another still stands behind a file.
//!
//! A *beacon* is a socket that is named after the file. It takes connections only while its process
//! lives, however that ends. A lock on the file would do as well, but needs Rust 1.89.

use crate::hash::Fingerprint;
use std::fs;
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};

/// Dropping it puts it out.
pub(super) struct Beacon {
    address: PathBuf,
    _socket: UnixDatagram,
}

impl Beacon {
    pub(super) fn light(file: &Path) -> Option<Self> {
        clear(file);
        let address = address(file);
        let socket = UnixDatagram::bind(&address).ok()?;
        Some(Self {
            address,
            _socket: socket,
        })
    }
}

impl Drop for Beacon {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.address);
    }
}

pub(super) fn is_lit(file: &Path) -> bool {
    UnixDatagram::unbound().is_ok_and(|socket| socket.connect(address(file)).is_ok())
}

/// Removes what a crashed process left of its beacon.
pub(super) fn clear(file: &Path) {
    let _ = fs::remove_file(address(file));
}

/// A socket's path has room for about 100 bytes, so it cannot be beside the file. It does not
/// follow `TMPDIR`, which may be long too, or differ between the two processes.
fn address(file: &Path) -> PathBuf {
    let hash = Fingerprint::default()
        .bytes(file.as_os_str().as_encoded_bytes())
        .long();
    PathBuf::from(format!("/tmp/locarray-{hash}"))
}
