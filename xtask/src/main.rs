//! Tasks run by `cargo xtask`.

fn main() {}
