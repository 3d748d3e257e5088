//! What the name of a column says about it.

/// What a column is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Time,
    Status,
    /// A flag that is true for a failure, or the times or counts of failures.
    Failed,
    /// The same for suspensions.
    Censored,
    Count,
    Entry,
    Lower,
    Upper,
    Installed,
    Removed,
    Date,
    Gap,
    Unit,
    Value,
    Mode,
}

/// Each role with its own name first, then the others, in lower case without separators.
const NAMES: [(Role, &str); 15] = [
    (
        Role::Time,
        "time t x ttf tte stop tstop exit exitage exittime futime stateendtime odometer \
                  odometerreading hourmeter meterreading runtime uptime",
    ),
    (
        Role::Status,
        "status state event fs fors sf sorf statefors statefs failedsuspended \
                    failuresuspension failureorsuspension failedorsuspended outcome result \
                    condition eventtype eventstatus failurestatus unitstatus observed \
                    eventobserved delta indicator eventindicator censor cens censoring \
                    censorcode censoringindicator censoringtype censoringstatus category",
    ),
    (
        Role::Failed,
        "failed failures failure fail fails isfailed isfailure hasfailed failureflag \
                    failureindicator dead died broken numberfailed numberoffailures nfailed \
                    nfailures failurecount qtyfailed quantityfailed failuretimes",
    ),
    (
        Role::Censored,
        "censored suspensions suspended suspension iscensored issuspended \
                      rightcensored survivors survived running stillrunning inservice \
                      censoredflag ncensored nsuspended qtysuspended quantitysuspended withdrawn numbersuspended numbercensored numberofsuspensions \
                      suspensioncount suspensiontime suspensiontimes censoredtime \
                      censoredtimes censoringtime censoringtimes",
    ),
    (
        Role::Count,
        "count counts quantity qty frequency freq n number units numberinstate \
                   numberofunits nunits noofunits unitcount numberingroup",
    ),
    (
        Role::Entry,
        "entry entryage entrytime ageatentry enter entered tstart truncation \
                   truncationtime lefttruncation lefttruncated",
    ),
    (
        Role::Lower,
        "lower start left from begin lowerbound lowerlimit lowertime starttime \
                   startage intervalstart lastinspected lastinspection lastgood time1",
    ),
    (
        Role::Upper,
        "upper end right to upperbound upperlimit uppertime endtime endage \
                   intervalend time2",
    ),
    (
        Role::Installed,
        "installed install installation installdate installeddate installedon \
                       installationdate dateinstalled dateofinstallation startdate started \
                       inservicedate dateinservice commissioned commissioningdate fitted",
    ),
    (
        Role::Removed,
        "removed removal removaldate removeddate removedon dateremoved \
                     dateofremoval enddate ended failuredate faildate faileddate failedon \
                     datefailed dateoffailure retired",
    ),
    (Role::Date, "date eventdate repairdate daterepaired timestamp datetime"),
    (
        Role::Gap,
        "gap gaptime tbf timebetweenfailures interarrival interarrivaltime \
                 timesincelastfailure timesincerepair",
    ),
    (
        Role::Unit,
        "unit id unitid unitno unitnumber serial serialno serialnumber sn system \
                  systemid asset assetid machine machineid equipment equipmentid vehicle \
                  vehicleid engine engineid item itemid specimen device deviceid tag",
    ),
    (Role::Value, "value wear degradation measurement measured reading y"),
    (Role::Mode, "mode failuremode cause failurecause"),
];

const TIME_UNITS: &str = "hours hour hrs hr days weeks months years yrs minutes mins seconds secs \
    cycles cycle kilocycles kcycles megacycles miles km kilometres kilometers revolutions revs \
    operations actuations starts landings flights demands";
const SHORT_TIME_UNITS: &str = "h d s y min sec ms wk mo yr day week month year mi";
const OTHER_UNITS: &str = "c °c degc k kelvin celsius v kv volts kv/mm mpa bar psi mm µm um in % \
    rpm pcs pieces f/s yyyy-mm-dd dd/mm/yyyy mm/dd/yyyy dd.mm.yyyy text unit units none";
const TIME_WORDS: &str = "time times age life lifetime lifetimes lifespan duration mileage \
    distance usage ttf";
/// Words that may stand beside one for time, as in "operating hours at failure".
const TIME_QUALIFIERS: &str = "to at in of on or until since new failure fail failed event removal \
    suspension censoring operating operation running run service total elapsed survival test \
    observed cumulative cum accumulated flight engine million thousand";

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn is_time_unit(word: &str) -> bool {
    is_among(word, TIME_UNITS) || is_among(word, SHORT_TIME_UNITS)
}

/// The one name of a unit of time that has several.
pub(super) fn unit_of_time(word: &str) -> Option<&'static str> {
    const SPELLINGS: [&str; 10] = [
        "seconds secs sec s",
        "minutes mins min",
        "hours hour hrs hr h",
        "days day d",
        "weeks week wk",
        "months month mo",
        "years year yrs yr y",
        "cycles cycle",
        "miles mi",
        "km kilometres kilometers",
    ];
    SPELLINGS.into_iter().find(|spellings| is_among(word, spellings))?.split(' ').next()
}

pub(super) fn is_unit(word: &str) -> bool {
    is_time_unit(word) || is_among(word, OTHER_UNITS)
}

impl Role {
    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize].1.split(' ').next().unwrap_or_default()
    }

    /// The role that a setting names.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.to_lowercase().as_str() {
            "failures" => Some(Self::Failed),
            "suspensions" | "suspended" => Some(Self::Censored),
            name => NAMES.iter().map(|entry| entry.0).find(|role| role.name() == name),
        }
    }

    /// The role that a header suggests.
    pub(super) fn of(header: &str) -> Option<Self> {
        if header.len() > 80 {
            return None;
        }
        let words = words(header);
        let listed = |words: &[String]| {
            let key = words.concat();
            NAMES.iter().find(|(_, names)| is_among(&key, names)).map(|entry| entry.0)
        };
        let is_time = |word: &String| is_among(word, TIME_WORDS) || is_among(word, TIME_UNITS);
        let without_unit = match &words[..] {
            [rest @ .., word, unit] if word == "in" && is_time_unit(unit) => rest,
            [rest @ .., unit] if is_time_unit(unit) && !rest.is_empty() => rest,
            all => all,
        };
        let names_a_time = words.iter().any(is_time)
            && without_unit.iter().all(|word| is_time(word) || is_among(word, TIME_QUALIFIERS));
        let is_of_suspensions =
            matches!(without_unit, [word] if is_among(word, "suspension suspensions suspended"));
        let measures_time = |role: &Self| !matches!(role, Self::Unit | Self::Status | Self::Count);
        listed(&words)
            .or((names_a_time && !is_of_suspensions).then_some(Self::Time))
            .or_else(|| listed(without_unit).filter(measures_time))
    }
}

/// The words before any bracket, in lower case. `TimeToFailure` has three.
pub(super) fn words(header: &str) -> Vec<String> {
    let name = header.trim_start_matches(['(', '[']).split(['(', '[', '{']).next().unwrap_or("");
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for character in name.chars() {
        if follows_lower_case && character.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower_case = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}

/// A name without its case, separators and unit.
pub(super) fn key(header: &str) -> String {
    words(header).concat()
}

pub(super) fn bracketed(text: &str) -> Option<&str> {
    let inner = text.split(['(', '[']).nth(1)?.split([')', ']']).next()?.trim();
    (!inner.is_empty()).then_some(inner)
}

/// The unit of time that a header gives, in brackets or as one of its words.
pub(super) fn time_unit(header: &str) -> Option<String> {
    let word = || {
        let words = words(header);
        let last = words.last().filter(|word| words.len() > 1 && is_time_unit(word));
        last.or(words.iter().find(|word| is_among(word, TIME_UNITS))).cloned()
    };
    bracketed(header).map(str::to_owned).or_else(word)
}
