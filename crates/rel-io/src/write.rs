//! Output that is safe to open, and files that are written whole or not at all.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rel_num::{Error, Result};
use tempfile::NamedTempFile;

/// Text that a terminal shows and does not obey: control codes, line breaks and the marks that
/// reverse the direction of writing become visible escapes.
///
/// ```
/// assert_eq!(rel_io::printable("pump\u{1b}[2J"), r"pump\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_code =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_code) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|c| if is_code(c) { c.escape_default().to_string() } else { c.into() })
        .collect()
}

/// Rows as CSV. A cell that a spreadsheet would run as a formula gains a leading apostrophe, and
/// control codes are made [`printable`]. Numbers, negative ones too, stay as they are.
///
/// ```
/// let text = rel_io::to_csv([["asset", "margin"], ["=1+1", "-2.5"]])?;
/// assert_eq!(text, "asset,margin\n'=1+1,-2.5\n");
/// # Ok::<(), rel_io::Error>(())
/// ```
pub fn to_csv(
    rows: impl IntoIterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let cells = row.into_iter().map(|cell| without_formulas(cell.as_ref()));
        writer.write_record(cells).map_err(Error::invalid)?;
    }
    String::from_utf8(writer.into_inner().map_err(Error::io)?).map_err(Error::io)
}

fn without_formulas(cell: &str) -> String {
    let is_formula = |part: &str| {
        part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@'])
            && !part.parse().is_ok_and(f64::is_finite)
    };
    // In many countries a spreadsheet starts a new cell at a semicolon.
    let guarded = |part| if is_formula(part) { format!("'{part}") } else { part.to_owned() };
    printable(cell).split(';').map(guarded).collect::<Vec<_>>().join(";")
}

/// Writes each `(path, contents)` whole or not at all, and never over one of `inputs`.
///
/// All are first written beside their places, and only then moved into them.
pub fn write_files(
    files: &[(impl AsRef<Path>, impl AsRef<[u8]>)],
    inputs: &[PathBuf],
) -> Result<()> {
    let failed =
        |path: &Path, error| Error::io(format_args!("cannot write: {error}")).at(path.display());
    let mut staged: Vec<(PathBuf, Option<NamedTempFile>)> = Vec::new();
    for (path, contents) in files {
        let path = path.as_ref();
        let refuse =
            |cause| Error::invalid(cause).with_remedy("choose another name").at(path.display());
        let target = resolved(path).map_err(|error| failed(path, error))?;
        if inputs.iter().any(|input| is_same_file(input, &target)) {
            return Err(refuse("the output would replace an input"));
        }
        if staged.iter().any(|(other, _)| *other == target) {
            return Err(refuse("two outputs have this name"));
        }
        let draft = draft(&target, contents.as_ref()).map_err(|error| failed(path, error))?;
        staged.push((target, draft));
    }
    staged.into_iter().zip(files).try_for_each(|((target, draft), (path, contents))| {
        match draft {
            Some(draft) => draft.persist(&target).map(drop).map_err(|error| error.error),
            None => fs::write(&target, contents),
        }
        .map_err(|error| failed(path.as_ref(), error))
    })
}

/// Follows links, so that a link to a file stays a link.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    if path.exists() {
        return Ok(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()));
    }
    let absolute = std::path::absolute(path)?;
    match (absolute.parent(), absolute.file_name()) {
        (Some(folder), Some(name)) => Ok(fs::canonicalize(folder)?.join(name)),
        _ => Err(io::ErrorKind::InvalidFilename.into()),
    }
}

fn is_same_file(input: &Path, target: &Path) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        // The shell may have connected standard input to the very file.
        let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
        if let (Ok(a), Ok(b)) = (fs::metadata(input), fs::metadata(target)) {
            return b.is_file() && (a.dev(), a.ino()) == (b.dev(), b.ino());
        }
    }
    fs::canonicalize(input).is_ok_and(|input| input == target)
}

/// The contents in a temporary file beside the target. A device or a pipe cannot be replaced, and
/// gets none.
fn draft(target: &Path, contents: &[u8]) -> io::Result<Option<NamedTempFile>> {
    let existing = fs::metadata(target).ok();
    match &existing {
        Some(metadata) if metadata.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(metadata) if !metadata.is_file() => return Ok(None),
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    // Created as any file is, so that it has the usual permissions.
    let folder = target.parent().unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(contents)?;
    draft.as_file().sync_all()?;
    Ok(Some(draft))
}
