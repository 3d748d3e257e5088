//! Safe text and whole files.

use std::fs;

use rel_io::{printable, to_csv, write_files};

#[test]
fn text_stays_text() {
    let csv = to_csv([["=A1", "@x", " +cmd", "-1e-3", "a;=B2", "\t=1", "a,\"b\""]]).unwrap();
    assert_eq!(csv, "'=A1,'@x,' +cmd,-1e-3,a;'=B2,\\t=1,\"a,\"\"b\"\"\"\n");
    assert_eq!(printable("ä\u{9b}\n\u{202e}"), r"ä\u{9b}\n\u{202e}");
}

#[test]
fn files_are_written_together_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new, lost] = ["old", "new", "missing/x"].map(|name| folder.path().join(name));
    fs::write(&old, "before").unwrap();
    assert!(write_files(&[(&old, "after"), (&new, "x"), (&lost, "x")], &[]).is_err());
    assert!(write_files(&[(&new, "x"), (&new, "y")], &[]).is_err());
    assert_eq!(fs::read_to_string(&old).unwrap(), "before");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    write_files(&[(&old, "after"), (&new, "x")], &[]).unwrap();
    assert_eq!(fs::read_to_string(&old).unwrap(), "after");
}

#[test]
fn an_input_is_never_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let inputs = [folder.path().join("data.csv")];
    fs::write(&inputs[0], "records").unwrap();
    let mut aliases = vec![folder.path().join("./data.csv")];
    #[cfg(unix)]
    {
        aliases.push(folder.path().join("link"));
        std::os::unix::fs::symlink(&inputs[0], &aliases[1]).unwrap();
    }
    for alias in aliases {
        assert!(write_files(&[(alias, "x")], &inputs).unwrap_err().cause().contains("an input"));
    }
    assert_eq!(fs::read_to_string(&inputs[0]).unwrap(), "records");
}
