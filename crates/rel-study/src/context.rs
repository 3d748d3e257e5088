//! The surroundings in which a study runs.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rel_io::DataTable;
use rel_num::work::Observer;

use crate::data::Source;
use crate::dialect::Plain;
use crate::{Data, Dialect, Error, Result};

/// The files that a study may open, the limits on its size, who follows its progress or stops it,
/// and how its messages spell options.
///
/// ```
/// use rel_study::{Context, DistRequest, Study};
///
/// let saved = r#"{"format": 1, "distribution": "exponential(mean=500)"}"#;
/// let context = Context::new().with_disk(false).with_file("seal.json", saved);
/// assert_eq!(DistRequest::new("@seal.json").run(&context)?.answer().mean, 500.0);
/// assert!(DistRequest::new("@Cargo.toml").run(&context).is_err());
/// # Ok::<(), rel_study::Error>(())
/// ```
#[derive(Clone)]
pub struct Context {
    files: BTreeMap<PathBuf, Data>,
    has_disk: bool,
    pub(crate) max_bytes: Option<u64>,
    pub(crate) max_nodes: usize,
    pub(crate) observer: Option<Arc<dyn Observer>>,
    pub(crate) dialect: Arc<dyn Dialect>,
    /// The rows of one group, which stand for the table that a request names.
    pub(crate) table: Option<DataTable>,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            files: BTreeMap::new(),
            has_disk: true,
            max_bytes: None,
            max_nodes: usize::MAX,
            observer: None,
            dialect: Arc::new(Plain),
            table: None,
        }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("files", &self.files.keys())
            .field("has_disk", &self.has_disk)
            .finish_non_exhaustive()
    }
}

impl Context {
    /// With files from the disk, the readers' own limits, and no observer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets this name stand for these bytes wherever a file is named, in `@FILE` too.
    #[must_use]
    pub fn with_file(mut self, name: impl Into<String>, contents: impl Into<Vec<u8>>) -> Self {
        let name = name.into();
        self.files.insert(PathBuf::from(&name), Data::bytes(name, contents));
        self
    }

    /// Whether other files are read from the disk, as they are by default. A server that runs the
    /// requests of strangers should say no.
    #[must_use]
    pub fn with_disk(self, has_disk: bool) -> Self {
        Self { has_disk, ..self }
    }

    /// Refuses any file of more bytes than this. Without it a table may hold 2 GiB, and a model
    /// 64 MiB.
    #[must_use]
    pub fn with_max_bytes(self, max_bytes: u64) -> Self {
        Self { max_bytes: Some(max_bytes), ..self }
    }

    /// Holds no more decision-diagram nodes than this, whatever a request allows.
    #[must_use]
    pub fn with_max_nodes(self, max_nodes: usize) -> Self {
        Self { max_nodes, ..self }
    }

    /// Tells this observer of progress, and stops when it says so.
    #[must_use]
    pub fn with_observer(self, observer: Arc<dyn Observer>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(crate) fn with_table(&self, table: &DataTable) -> Self {
        Self { table: Some(table.clone()), ..self.clone() }
    }

    /// Spells the options in warnings and errors in this way; by default as `name = value`.
    #[must_use]
    pub fn with_dialect(self, dialect: Arc<dyn Dialect>) -> Self {
        Self { dialect, ..self }
    }

    /// The data themselves, or those that were put in the place of their path.
    pub(crate) fn resolve(&self, data: &Data) -> Result<Data> {
        let data = match &data.0 {
            Source::Path(path) => self.find(path)?,
            _ => data.clone(),
        };

        if let (Source::Bytes { name, contents }, Some(limit)) = (&data.0, self.max_bytes)
            && contents.len() as u64 > limit
        {
            let cause = format!("the file is larger than the limit of {limit} bytes");
            return Err(Error::limit(cause).at(name));
        }
        Ok(data)
    }

    fn find(&self, path: &Path) -> Result<Data> {
        match self.files.get(path) {
            Some(data) => Ok(data.clone()),
            None if self.has_disk => Ok(Data::path(path)),
            None => Err(Error::io("no file of this name was given").at(path.display())),
        }
    }
}
