//! Exists so that cargo sets `OUT_DIR`. In an editor, that is the macro's only way to find the
//! target directory for its cache.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
