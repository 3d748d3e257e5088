//! The life in a saved JSON result.

use std::path::{Path, PathBuf};

use rel_dist::{AnyLife, Error, Result};
use serde::Deserialize;

use crate::read_text;

const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 1 << 28;
const MAX_FILES: usize = 1000;

#[derive(Deserialize)]
struct Saved {
    format: Option<u32>,
    distribution: Option<String>,
    fit: Option<Box<Saved>>,
}

/// Reads the life from what `rel fit`, `rel alt`, `rel analyze` or the like printed with `--json`.
pub fn read_saved_life(path: impl AsRef<Path>) -> Result<AnyLife> {
    let text = read_text(&path, MAX_BYTES)?;
    let life = || {
        let saved: Saved = serde_json::from_str(&text).map_err(|error| {
            Error::invalid(error).with_remedy("save a fit as JSON, and name that file")
        })?;
        if let Some(format) = saved.format.filter(|&format| format > FORMAT) {
            return Err(Error::invalid(format_args!(
                "it is of format {format}, and this version reads up to {FORMAT}"
            ))
            .with_remedy("use a later version"));
        }
        let text = saved.distribution.or(saved.fit.and_then(|fit| fit.distribution));
        text.ok_or_else(|| Error::invalid("it holds no fitted life"))?.parse()
    };
    life().map_err(|error: Error| error.at(path.as_ref().display()))
}

/// Parses a life in which `@FILE`, alone or as a part, stands for the life saved in that file.
/// It also gives the files that were read.
///
/// ```no_run
/// let (life, _) = rel_io::parse_life("competing(@seal.json, exponential(mean=9000))")?;
/// # Ok::<(), rel_io::Error>(())
/// ```
pub fn parse_life(text: &str) -> Result<(AnyLife, Vec<PathBuf>)> {
    if let Some(path) = text.trim().strip_prefix('@') {
        return Ok((read_saved_life(path)?, vec![path.into()]));
    }
    let mut pieces = text.split('@');
    let (mut expanded, mut files) = (pieces.next().unwrap_or_default().to_owned(), Vec::new());
    for piece in pieces {
        if files.len() == MAX_FILES {
            return Err(Error::limit(format_args!("a life names more than {MAX_FILES} files")));
        }
        let (path, rest) = piece.split_at(piece.find([',', ')']).unwrap_or(piece.len()));
        expanded += &format!("{}{rest}", read_saved_life(path.trim())?);
        files.push(path.trim().into());
    }
    Ok((expanded.parse()?, files))
}
