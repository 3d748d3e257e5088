//! The flow that a structure passes.

use std::sync::Arc;

use rel_num::{Error, Result};
use rustc_hash::FxHashMap;

use super::StructureBuilder;
use super::builder::unknown;
use crate::Block;
use crate::block::Rule;

/// Wide blocks are balanced trees of these, so a change takes steps in the logarithm of their
/// width.
#[derive(Debug, Clone, Copy)]
enum Step {
    Source,
    Least(usize, usize),
    Sum(usize, usize),
    /// 1 if there is any flow.
    Flowing(usize),
    /// The first, if the second is at least so much.
    Voted(usize, usize, f64),
}

#[derive(Debug, Default)]
struct Wiring {
    steps: Vec<Step>,
    feeds: Vec<Vec<usize>>,
}

impl Wiring {
    fn add(&mut self, step: Step) -> usize {
        let number = self.steps.len();
        match step {
            Step::Source => {}
            Step::Flowing(input) => self.feeds[input].push(number),
            Step::Least(a, b) | Step::Sum(a, b) | Step::Voted(a, b, _) => {
                [a, b].into_iter().for_each(|input| self.feeds[input].push(number))
            }
        }
        self.steps.push(step);
        self.feeds.push(Vec::new());
        number
    }

    fn balanced(&mut self, parts: &[usize], join: fn(usize, usize) -> Step) -> usize {
        if let [only] = parts {
            return *only;
        }
        let (first, second) = parts.split_at(parts.len() / 2);
        let step = join(self.balanced(first, join), self.balanced(second, join));
        self.add(step)
    }

    fn block(&mut self, block: &Block, names: &FxHashMap<&str, usize>) -> Result<usize> {
        let parts: Vec<usize> =
            block.parts().iter().map(|part| self.block(part, names)).collect::<Result<_>>()?;
        Ok(match *block.rule() {
            Rule::Name(ref name) => {
                *names.get(name.as_str()).ok_or_else(|| unknown(name, names.keys().copied()))?
            }
            Rule::Series => self.balanced(&parts, Step::Least),
            Rule::Parallel => self.balanced(&parts, Step::Sum),
            Rule::AtLeast(needed) => {
                let flowing: Vec<usize> =
                    parts.iter().map(|&part| self.add(Step::Flowing(part))).collect();
                let step = Step::Voted(
                    self.balanced(&parts, Step::Sum),
                    self.balanced(&flowing, Step::Sum),
                    needed as f64,
                );
                self.add(step)
            }
            _ => {
                return Err(Error::invalid(
                    "a flow can be found only through series, parallel, at_least and standby \
                     blocks",
                ));
            }
        })
    }
}

/// The flow through a system as that of its components changes: the least in series, and the sum in
/// parallel or in a vote that enough parts carry. A part that is named twice counts in both places.
///
/// ```
/// use rel_structure::{Block, Structure};
///
/// let line = Block::series(["pipe".into(), Block::parallel(["a", "b"])]);
/// let mut meter = Structure::builder().flow_meter(line)?;
/// for (component, flow) in [50.0, 30.0, 30.0].into_iter().enumerate() {
///     meter.set(component, flow);
/// }
/// assert_eq!(meter.flow(), 50.0);
/// # Ok::<(), rel_structure::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FlowMeter {
    wiring: Arc<Wiring>,
    components: usize,
    root: usize,
    flows: Vec<f64>,
    changed: Vec<usize>,
}

impl StructureBuilder {
    /// A meter for the structure that [`build`](Self::build) makes, with no flow anywhere.
    ///
    /// # Errors
    ///
    /// As that, and if a block is not in series, in parallel or a vote.
    pub fn flow_meter(&self, top: impl Into<Block>) -> Result<FlowMeter> {
        let top = top.into();
        let structure = self.build(top.clone())?;
        let mut wiring = Wiring::default();
        let mut names: FxHashMap<&str, usize> = structure
            .components()
            .iter()
            .map(|name| (name.as_str(), wiring.add(Step::Source)))
            .collect();

        for (name, block) in self.in_order()? {
            let step =
                wiring.block(block, &names).map_err(|error| error.at(format_args!("in {name}")))?;
            names.insert(name, step);
        }
        let root = wiring.block(&top, &names)?;
        let count = wiring.steps.len();
        Ok(FlowMeter {
            wiring: Arc::new(wiring),
            components: structure.components().len(),
            root,
            flows: vec![0.0; count],
            changed: Vec::with_capacity(count),
        })
    }
}

impl FlowMeter {
    /// The number of components.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The flow through the system.
    #[inline]
    pub fn flow(&self) -> f64 {
        self.flows[self.root]
    }

    /// Sets the flow that the component at this position can pass, which may be infinite.
    ///
    /// # Panics
    ///
    /// If there is no such component.
    pub fn set(&mut self, component: usize, flow: f64) {
        self.flows[..self.components][component] = flow;
        self.changed.push(component);
        while let Some(changed) = self.changed.pop() {
            for &step in &self.wiring.feeds[changed] {
                let flows = &self.flows;
                let flow = match self.wiring.steps[step] {
                    Step::Least(a, b) => flows[a].min(flows[b]),
                    Step::Sum(a, b) => flows[a] + flows[b],
                    Step::Flowing(input) => f64::from(flows[input] > 0.0),
                    Step::Voted(sum, votes, needed) if flows[votes] >= needed => flows[sum],
                    Step::Voted(..) | Step::Source => 0.0,
                };
                if std::mem::replace(&mut self.flows[step], flow) != flow {
                    self.changed.push(step);
                }
            }
        }
    }
}
