//! The classical bounds on system reliability.

use rel_num::Result;
use serde::Serialize;

use crate::sets::Family;
use crate::{Bracket, Chance, System};

/// Bounds on a system's chance of working, each carried with its complement.
///
/// All hold for independent components. The series, parallel and minimax bounds also hold for
/// components that are associated, as by a shared load or environment.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReliabilityBounds {
    /// Lower: all relevant components in series.
    pub series: Chance,
    /// Upper: all relevant components in parallel.
    pub parallel: Chance,
    /// Lower: the minimal cut sets in series, as if independent.
    pub cut_lower: Chance,
    /// Upper: the minimal path sets in parallel, as if independent.
    pub path_upper: Chance,
    /// Lower: the best minimal path set alone.
    pub minimax_lower: Chance,
    /// Upper: the worst minimal cut set alone.
    pub minimax_upper: Chance,
    /// The greatest of those lower bounds and the least of the upper ones.
    pub tightest: Bracket,
    /// The tightest bounds on each module, used in place of its reliability in the next.
    pub modular: Bracket,
}

/// The cut bound and the minimax bound from below.
fn from_below(cuts: Family, paths: &Family, chances: &[Chance]) -> [Chance; 2] {
    let failures: Vec<Chance> = chances.iter().map(|chance| chance.swapped()).collect();
    [cuts.none_occurs(&failures), paths.likeliest_occurs(chances)]
}

/// The path bound and the minimax bound from above: those from below for the dual.
fn from_above(cuts: &Family, paths: Family, chances: &[Chance]) -> [Chance; 2] {
    let dual: Vec<Chance> = chances.iter().map(|chance| chance.swapped()).collect();
    from_below(paths, cuts, &dual).map(Chance::swapped)
}

impl System {
    /// All the classical bounds, found without listing the cut sets and path sets.
    ///
    /// ```
    /// use rel_structure::{Block, Chance, System};
    ///
    /// let system = System::new(Block::at_least(2, ["a", "b", "c"]))?;
    /// let bounds = system.bounds(&[Chance::working(0.9)?; 3])?;
    /// assert!((bounds.cut_lower.reliability() - 0.99_f64.powi(3)).abs() < 1e-15);
    /// # Ok::<(), rel_structure::Error>(())
    /// ```
    pub fn bounds(&self, chances: &[Chance]) -> Result<ReliabilityBounds> {
        self.structure().check_count("chances", chances.len())?;
        self.require_varying("bounds from cut sets and path sets")?;
        let (cuts, paths) = (self.cut_sets()?, self.path_sets()?);
        let [cut_lower, minimax_lower] = from_below(cuts.family(), &paths.family(), chances);
        let [path_upper, minimax_upper] = from_above(&cuts.family(), paths.family(), chances);
        let relevant = chances.iter().zip(self.relevant()).filter(|(_, relevant)| *relevant);
        let relevant: Vec<Chance> = relevant.map(|(&chance, _)| chance).collect();
        let exact = chances.iter().copied().map(Bracket::exactly);
        let modular = self.upward(exact, |index, _, levels| {
            let inputs: Vec<usize> = (0..levels.len()).collect();
            let [cuts, paths] = [&cuts, &paths].map(|sets| &sets.diagrams[index]);
            let alone = |diagram| Family::new(inputs.len(), vec![(&inputs[..], diagram)]);
            let (lower, upper): (Vec<_>, Vec<_>) =
                levels.iter().map(|b| (b.lower, b.upper)).unzip();
            let [cut, best_path] = from_below(alone(cuts), &alone(paths), &lower);
            let [path, worst_cut] = from_above(&alone(cuts), alone(paths), &upper);
            Bracket { lower: cut.better(best_path), upper: path.worse(worst_cut) }
        });
        Ok(ReliabilityBounds {
            series: relevant.iter().copied().fold(Chance::WORKS, Chance::in_series).balanced(),
            parallel: relevant.into_iter().fold(Chance::FAILS, Chance::in_parallel).balanced(),
            cut_lower,
            path_upper,
            minimax_lower,
            minimax_upper,
            tightest: Bracket {
                lower: cut_lower.better(minimax_lower),
                upper: path_upper.worse(minimax_upper),
            },
            modular: modular[modular.len() - 1],
        })
    }
}
