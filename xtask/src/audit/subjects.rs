//! What is audited: for each policy or process, how to draw one and what to hold it to.

use reliability::Result;

use super::draw::Draw;
use super::evidence::Evidence;
use super::{policies, processes, products};

type Check = fn(&mut Draw, &mut Evidence) -> Result<()>;

pub(super) const SUBJECTS: [(&str, Check); 29] = [
    ("age", policies::age),
    ("age, over a horizon", policies::horizon),
    ("block, perfect or minimal", policies::block),
    ("block, Kijima I", policies::kijima1),
    ("block, Kijima II", policies::kijima2),
    ("Kijima II for ever", policies::kijima2_for_ever),
    ("block, Brown-Proschan", policies::brown_proschan),
    ("block, quasi-renewal", policies::quasi_renewal),
    ("block, by the calendar", policies::calendar),
    ("imperfect maintenance", policies::imperfect),
    ("Makis-Jardine", policies::makis_jardine),
    ("Block-Borges-Savits", policies::block_borges_savits),
    ("Nakagawa", policies::nakagawa),
    ("Wang-Pham", policies::wang_pham),
    ("opportunistic pair", policies::pair),
    ("opportunistic search", policies::pair_search),
    ("age and usage", products::age_and_usage),
    ("inspection, gamma wear", products::gamma_inspection),
    ("inspection, Wiener wear", products::wiener_inspection),
    ("warranty", products::warranty),
    ("burn-in", products::burn_in),
    ("expected failures", processes::expected_failures),
    ("count of failures", processes::counts),
    ("n-th failure", processes::nth_failure),
    ("counts under a schedule", processes::scheduled_counts),
    ("availability", processes::availability),
    ("system availability", processes::system_availability),
    ("bivariate renewal", processes::bivariate),
    ("Markov rate of a life", processes::markov),
];
