//! The parsers, their samples, and the rules that what they accept must keep.

use std::{fs, io};

use clap::ValueEnum;
use reliability::io::parse_markov;
use reliability::prelude::*;
use reliability::structure::Block;

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(super) enum Target {
    Life,
    Structure,
    Table,
    System,
    FaultTree,
    Markov,
}

const LIVES: &[&str] = &[
    "weibull(shape=2, scale=1000, location=3)",
    "competing(gamma(shape=3, rate=0.5), lognormal(mu=1, sigma=2))",
    "mixture(fixed(value=1), normal(mean=5, sd=1), weights=[0.25, 0.75])",
    "residual(defective(loglogistic(shape=2, scale=3), fraction=0.5), age=2)",
    "makeham(constant=1, rate=2, growth=0.1)",
    "kijima1(q=0.5, sd=0.1)",
];
const STRUCTURES: &[&str] = &["series(a, parallel(b, c), d)", "k_of_n(2, a, b, series(c, a))"];
const TABLES: &[&str] = &[
    "unit;time;value\na;0;0,5\na;1;0,75\n",
    "Title\n\nid,installed,date\n,[d],\n1,1-Feb-20,2020-03-01 12:00\n",
];

/// The start of each file with this extension in these folders of the sample data.
fn files(folders: &[&str], extension: &str, most_bytes: usize) -> io::Result<Vec<Vec<u8>>> {
    let mut paths = Vec::new();
    for folder in folders {
        for entry in fs::read_dir(super::root().join("docs/data").join(folder))? {
            paths.push(entry?.path());
        }
    }
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths.iter().map(|path| Ok(fs::read(path)?.into_iter().take(most_bytes).collect())).collect()
}

impl Target {
    pub(super) fn samples(self) -> io::Result<Vec<Vec<u8>>> {
        let owned =
            |texts: &[&str]| texts.iter().map(|text| text.as_bytes().to_vec()).collect::<Vec<_>>();
        Ok(match self {
            Self::Life => owned(LIVES),
            Self::Structure => owned(STRUCTURES),
            Self::Table => [files(&["", "forms", "hard"], "csv", 200)?, owned(TABLES)].concat(),
            Self::System | Self::Markov => files(&["models"], "toml", 2000)?,
            Self::FaultTree => files(&["models"], "xml", usize::MAX)?,
        })
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Life => {
                "weibull gamma gompertz hjorth standby competing( residual( \
                 mean rate scale shape age switch"
            }
            Self::Structure | Self::System => {
                "series( parallel( k_of_n( network a b structure components blocks links"
            }
            Self::Table => {
                "time status censored unit lower upper installed removed count gap failures \
                 F S * + ; sep= Total 1/2/03"
            }
            Self::FaultTree => {
                "and or not xor atleast gate basic-event house-event <or> </or> \
                 &amp; &x; <!DOCTYPE <![CDATA[ min"
            }
            Self::Markov => "start up transitions rates group s0 s1 units weibull(shape=2,scale=3)",
        }
    }

    /// Whether the input is valid. It panics if a rule is broken.
    pub(super) fn accepts(self, input: &[u8]) -> bool {
        let text = String::from_utf8_lossy(input);
        match self {
            Self::Life => reads_back::<AnyLife>(&text) | reads_back::<Repair>(&text),
            Self::Structure => reads_back::<Block>(&text),
            Self::Table => TableOptions::new().parse(input).is_ok_and(|table| is_table(&table)),
            Self::System | Self::FaultTree => {
                let Ok(reader) = ModelReader::new().text("input", text) else { return false };
                reader.read().is_ok() | reader.read_plant().is_ok()
            }
            Self::Markov => {
                let limit = parse_markov("input", &text).and_then(|model| model.limiting());
                limit
                    .inspect(|limit| {
                        assert!(
                            (limit.availability + limit.unavailability - 1.0).abs() < 1e-9,
                            "{limit:?}"
                        )
                    })
                    .is_ok()
            }
        }
    }
}

/// What is accepted must be written as text that means the same.
fn reads_back<T: std::str::FromStr + ToString + PartialEq>(text: &str) -> bool {
    let Ok(value) = text.parse::<T>() else { return false };
    let written = value.to_string();
    assert!(written.parse::<T>().is_ok_and(|again| again == value), "{written} does not read back");
    true
}

fn is_table(table: &DataTable) -> bool {
    let _ = (table.kind(), table.interval_counts(), table.exposure_data());
    let _ = (table.running_units(), table.group_warnings(), table.survival_data());
    let lives = table
        .life_data()
        .inspect(|(data, reading)| assert_eq!(reading.failures, Some(data.failures())));
    lives.is_ok() | table.repair_data().is_ok() | table.wear_data().is_ok()
}
