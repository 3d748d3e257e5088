//! Results and models that earlier releases wrote.

#[test]
fn stored_files_keep_their_meaning() {
    crate::run::check_known_answers(include_str!("known/stored.txt"));
}
