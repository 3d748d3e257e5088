//! Groups, work orders, Nevada tables, and sales with claims.

use rel_io::maint::{MaintenanceHistory, WorkOrders};
use rel_io::{Error, PeriodLength, TableKind, TableOptions};

use crate::support::{all_mean, all_refused, brief, message, options};

#[test]
fn groups_keep_their_texts_and_their_lines() {
    let file = "lot,hours\n01,10\n1,20\n01,30\nNA,40\n1,x\n";
    let (groups, reading) = options().parse(file).unwrap().groups(&["lot"]).unwrap();

    let names: Vec<&str> = groups.iter().map(|group| group.0.as_str()).collect();
    assert_eq!(names, ["01", "1", "(none)"]);
    assert_eq!(brief(&groups[0].1.life_data().unwrap().0), "10 30");
    assert!(groups[1].1.life_data().unwrap_err().to_string().contains("line 6"));
    assert!(reading.warnings[0].contains("line 5"));
}

fn history(options: &TableOptions, file: &str) -> Result<MaintenanceHistory, Error> {
    let mut orders = WorkOrders::new();
    options.parse(file)?.read_orders(&mut orders, 0, None)?;
    orders.history()
}

#[test]
fn exports_of_one_plant_give_one_history() {
    let files = [
        "Asset,Date,Type,Cost\nP,2024-01-13 06:00,PM,100\nP,2024-02-02 18:00,CM,-30\n",
        "Equipment;Malfunct. start;Start (T);Order type;Total act.costs;Total plan costs\n\
         P;13.01.2024;06:00:00;Preventive;100,00;7\nP;02.02.2024;18:00:00;Corrective;30,00-;7\n",
        "WONUM,ASSETNUM,WORKTYPE,REPORTDATE,ACTFINISH,ACTLABCOST,ACTMATCOST,ESTLABCOST\n\
         1,P,PM,1/2/24,1/13/24 6:00 AM,$60,$40,9\n2,P,CM,1/3/24,2/2/24 6:00 PM,,(30.00),9\n",
        "Machine,When,Time,Job,Labour cost,Parts cost,Job cost,Cost centre\n\
         P,2024-01-13,6:00,pm,60,40,100,4711\nP,2024-02-02,18:00,cm,0,-30,-30,4711\n",
    ];
    for file in files {
        let history = history(&options(), file).unwrap();
        let life = &history.components()[0].lives()[0];
        assert_eq!((life.age(), life.failed(), history.tally().cost()), (20.5, true, Some(70.0)));
        assert_eq!(options().parse(file).unwrap().kind(), Ok(TableKind::WorkOrders), "{file}");
    }
}

#[test]
fn orders_may_have_meters_retirements_and_costs_in_named_columns() {
    let file = "Vehicle,Odometer,Type,A,B\nT,1000,CM,1,2\nT,4500,CM,3,4\n";
    let metered = history(&options().with_column("cost", "A+B"), file).unwrap();
    assert_eq!(metered.components()[0].lives()[0].age(), 3500.0);
    assert_eq!(metered.tally().cost(), Some(10.0));

    let file = "Asset,Date,Type,Retired\nP,2024-01-01,CM,2024-01-11\nQ,2024-06-01,CM,\n";
    assert_eq!(history(&options(), file).unwrap().components()[0].lives()[0].age(), 10.0);
}

#[test]
fn a_bad_order_gets_its_line_and_an_unknown_type_is_never_skipped() {
    let start = "Asset,Date,Type,Downtime\nP,2023-01-01,PM,1\nP,2024-01-01,CM,1\n";
    for row in ["P,2024-02-30,CM,1", ",2024-02-01,CM,1", "P,2024-02-01,CM,-1", "P,2024-02-01,C,1"] {
        let file = format!("{start}{row}\n");
        assert!(message(&history(&options(), &file).unwrap_err()).contains("line 4"), "{row}");
        assert_eq!(history(&options().with_skip_bad_rows(true), &file).unwrap().orders(), 2);
    }

    let file = format!("{start}P,2024-02-01,EM,1\nP,2024-03-01,EM,1\n");
    let error = history(&options().with_skip_bad_rows(true), &file).unwrap_err();
    assert!(message(&error).contains("failure-codes EM"), "{}", message(&error));
}

/// Shipments of 100, 200 and 300, watched for three, two and one periods.
const TRIANGLE: &str = "3+*94 2+*191 1+*294 0..1 0..1*4 0..1*6 1..2*2 2..3*3 1..2*5";

#[test]
fn nevada_tables_in_every_layout_mean_the_same() {
    let by_calendar = |header: &str, [a, b, c]: [&str; 3]| {
        format!("{header}\n{a},100,1,2,3\n{b},200,,4,5\n{c},300,,,6\n")
    };
    let files = [
        by_calendar("Month,Shipped,Dec-23,Jan-24,Feb-24", ["Nov-23", "Dec-23", "Jan-24"]),
        by_calendar("Month,Sold,Dec,Jan,Feb", ["November", "December", "January"]),
        by_calendar(
            ",Qty,01/02/2024,01/03/2024,01/04/2024",
            ["01/01/2024", "01/02/2024", "01/03/2024"],
        ),
        by_calendar("Period,Volume,Q4 2023,Q1 2024,Q2 2024", ["2023-Q3", "2023-Q4", "2024-Q1"]),
        by_calendar("Week,Units,2020-W53,2021-W01,2021-W02", ["2020-W52", "2020-W53", "2021-W01"]),
        by_calendar("Year,Sales,2022,2023,2024", ["2021", "2022", "2023"]),
        by_calendar("Monat,Menge,202402,202403,202404", ["202401", "202402", "202403"]),
        by_calendar("Returns\n\nLot,Shipped,M1,M2,M3", ["A", "B", "C"]),
        "Month,Shipped,1,2,3,Total\n2024-01,100,1,2,3,6\n2024-02,200,4,5,,9\n2024-03,300,6,,,6\n\
         Total,600,11,7,3,21\n"
            .to_owned(),
        "Shipped,1 MIS,2 MIS,3 MIS\n100,1,2,3\n200,4,5,0\n300,6,0,0\n".to_owned(),
        "Month,Shipped,2,3,4,5\n1,100,1,2,3,\n2,200,0,4,5,\n3,300,0,0,6,\n".to_owned(),
    ];
    all_mean(&options(), TRIANGLE, &files.each_ref().map(String::as_str));
}

#[test]
fn an_empty_cell_is_no_return_only_in_a_table_without_zeros() {
    let header = "Month,Shipped,2024-02,2024-03,2024-04";
    all_mean(
        &options(),
        "3+*99 2+*198 0..1 1..2*2",
        &[&format!("{header}\n2024-01,100,1,,\n2024-02,200,,,2\n")],
    );
    all_mean(
        &options(),
        "1+*99 2+*198 0..1 1..2*2",
        &[&format!("{header}\n2024-01,100,1,,\n2024-02,200,,0,2\n")],
    );
}

#[test]
fn impossible_returns_get_their_line() {
    all_refused(
        &options(),
        &[
            ("Month,Shipped,Feb-24,Mar-24\nJan-24,10,1,2\nFeb-24,5,,9\n", "line 3"),
            ("Month,Shipped,Feb-24,Mar-24\nJan-24,10,1,2\nMar-24,50,4,\n", "before they were"),
            ("Month,Shipped,Feb-24,Mar-24\nJan-24,10,1,2.5\nFeb-24,5,,1\n", "line 2"),
            ("Month,Shipped,Feb-24,Mar-24\nJun-23,10,1,2\nJan-24,5,1,1\n", "from the age 8"),
            ("Month,Shipped,#,2,3\nJan-24,10,1,2,1\nFeb-24,5,1,1,\n", "start from the first"),
            ("Month,Shipped,1,2,3,#,5\nJan-24,10,1,2,1,1,1\n", "does not follow on"),
            ("Month,Shipped,3,6,9\nJan-24,10,1,2,1\nFeb-24,5,1,1,\n", "each single period"),
        ],
    );
}

fn claimed(sales: &str, claims: &str, length: Option<PeriodLength>) -> Result<String, Error> {
    let (returns, _) =
        options().parse(sales)?.returns_with_claims(&options().parse(claims)?, length)?;
    Ok(brief(&returns.shipments().life_data()?))
}

#[test]
fn totals_of_sales_with_claims_make_the_nevada_table() {
    let claims = "Sale date,Return date,Qty\n2024-01-09,2024-02-20,1\n2024-01-30,2024-03-01,2\n\
        2024-01-15,2024-04-02,3\n2024-02-03,2024-03-30,4\n2024-02-03,2024-04-30,5\n\
        2024-03-31,2024-04-01,6\n";
    for months in [["2024-01", "2024-02", "2024-03"], ["1/1/2024", "1/2/2024", "1/3/2024"]] {
        let sales =
            format!("Month,Sold\n{},100\n{},200\n{},300\n", months[0], months[1], months[2]);
        assert_eq!(claimed(&sales, claims, None).unwrap(), TRIANGLE);
    }
}

#[test]
fn dated_sales_give_exact_ages_to_their_first_claims() {
    let sales = "Serial,Sold\nA,2024-01-05\nB,2024-01-15\nC,2024-01-15\n";
    let claims = "Serial,Returned\nB,2024-02-04\nB,2024-01-25\n";
    let days = Some(PeriodLength::Day);

    assert_eq!(claimed(sales, claims, days).unwrap(), "10 30.5+ 20.5+");
    for row in ["D,2024-02-04", "A,2024-01-04"] {
        let error = claimed(sales, &format!("{claims}{row}\n"), days).unwrap_err();
        assert!(error.to_string().contains("line 4"), "{error}");
    }
}
