//! Lets one process tell whether another still stands behind a file.
//!
//! A *beacon* is a socket that is named after the file. It takes connections only while its process
//! lives, however that ends. A lock on the file would do as well, but needs Rust 1.89.

use crate::hash::Fingerprint;
use std::io;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::path::Path;

/// Dropping it puts it out.
pub(super) struct Beacon {
    socket: UnixDatagram,
}

impl Beacon {
    pub(super) fn light(file: &Path) -> Option<Self> {
        clear(file);
        let socket = UnixDatagram::bind_addr(&address(file).ok()?).ok()?;
        Some(Self { socket })
    }
}

impl Drop for Beacon {
    fn drop(&mut self) {
        remove_socket_file(self.socket.local_addr());
    }
}

pub(super) fn is_lit(file: &Path) -> bool {
    let socket = UnixDatagram::unbound();
    socket.is_ok_and(|socket| address(file).is_ok_and(|at| socket.connect_addr(&at).is_ok()))
}

/// Removes what a crashed process left of its beacon.
pub(super) fn clear(file: &Path) {
    remove_socket_file(address(file));
}

fn remove_socket_file(address: io::Result<SocketAddr>) {
    if let Some(path) = address.as_ref().ok().and_then(SocketAddr::as_pathname) {
        let _ = std::fs::remove_file(path);
    }
}

fn name(file: &Path) -> String {
    let hash = Fingerprint::default()
        .bytes(file.as_os_str().as_encoded_bytes())
        .long();
    format!("locarray-{hash}")
}

/// Such a socket is no file, so a crash leaves nothing behind.
#[cfg(target_os = "linux")]
fn address(file: &Path) -> io::Result<SocketAddr> {
    use std::os::linux::net::SocketAddrExt;
    SocketAddr::from_abstract_name(name(file))
}

/// A socket's path has room for about 100 bytes, so it cannot be beside the file. It does not
/// follow `TMPDIR`, which may be long too, or differ between the two processes.
#[cfg(not(target_os = "linux"))]
fn address(file: &Path) -> io::Result<SocketAddr> {
    SocketAddr::from_pathname(format!("/tmp/{}", name(file)))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_beacon_is_seen_while_it_lives_and_is_no_file_that_a_crash_could_leave() {
        let file = format!("/records/{}.row", std::process::id());
        let file = Path::new(&file);
        let beacon = Beacon::light(file).unwrap();
        assert!(is_lit(file));
        assert_eq!(beacon.socket.local_addr().unwrap().as_pathname(), None);
        drop(beacon);
        assert!(!is_lit(file));
    }
}
