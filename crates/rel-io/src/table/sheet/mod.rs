//! Workbooks. A sheet becomes CSV with a line for each row, and is then read as any table is.

use rel_num::Error;

#[cfg(feature = "spreadsheets")]
pub(super) use workbook::table;

#[cfg(feature = "spreadsheets")]
mod workbook;

/// Whether the file is a zip archive, as xlsx and ods are, or the container of the older xls.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format_args!("the workbook cannot be read: {cause}"))
        .with_remedy("save it as xlsx, ods or CSV, without a password")
}

#[cfg(not(feature = "spreadsheets"))]
pub(super) fn table(_: &[u8], _: &super::TableOptions) -> rel_num::Result<super::DataTable> {
    Err(unreadable("this build lacks the spreadsheets feature"))
}
