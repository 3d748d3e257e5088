//! Life data as short text, to compare with what a table means.

use rel_io::{Error, TableOptions};
use rel_stats::{Censoring, LifeData};

pub(crate) fn options() -> TableOptions {
    TableOptions::new()
}

/// `10 20+ 0..5*3 4<9`: failures, then suspensions, then intervals, with counts and entries.
pub(crate) fn brief(data: &LifeData) -> String {
    let rows = data.observations().map(|row| {
        let entry = if row.entry() > 0.0 { format!("{}<", row.entry()) } else { String::new() };
        let count = if row.count() > 1 { format!("*{}", row.count()) } else { String::new() };
        let end = match row.censoring() {
            Censoring::Exact => String::new(),
            Censoring::Right => "+".to_owned(),
            _ => format!("..{}", row.upper()),
        };
        format!("{entry}{}{end}{count}", row.lower())
    });
    rows.collect::<Vec<_>>().join(" ")
}

pub(crate) fn read(options: &TableOptions, file: impl AsRef<[u8]>) -> Result<String, Error> {
    Ok(brief(&options.parse(file.as_ref())?.life_data()?.0))
}

/// Every file must mean `want`.
#[track_caller]
pub(crate) fn all_mean(options: &TableOptions, want: &str, files: &[&str]) {
    let got =
        files.iter().map(|file| (file, read(options, file).map_err(|error| error.to_string())));
    let wrong: Vec<_> = got.filter(|(_, got)| got.as_deref() != Ok(want)).collect();
    assert!(wrong.is_empty(), "not {want}: {wrong:#?}");
}

pub(crate) fn message(error: &Error) -> String {
    format!("{error} --{}", error.setting().unwrap_or_default())
}

/// Every file must be refused, with its phrase in the message or the setting.
#[track_caller]
pub(crate) fn all_refused(options: &TableOptions, cases: &[(&str, &str)]) {
    let got =
        cases.iter().map(|case| (case, read(options, case.0).map_err(|error| message(&error))));
    let wrong: Vec<_> =
        got.filter(|(case, got)| !got.as_ref().is_err_and(|text| text.contains(case.1))).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
