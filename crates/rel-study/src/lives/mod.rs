//! Studies of a life, of wear and of acceleration.

mod acceleration;
mod bivariate;
mod collapsible;
mod diffusion;
mod dist;
mod interference;
mod order;
mod paths;
mod wear;

pub use acceleration::{AccelerationAnswer, AccelerationRequest, EquivalentAge};
pub use bivariate::{BivariateAnswer, BivariatePoint, BivariateRequest};
pub use collapsible::{CollapsibleAnswer, CollapsibleRequest};
pub use diffusion::{DiffusionAnswer, DiffusionRequest};
pub use dist::{DistAnswer, DistRequest, LifeAtAge, LifeQuantile};
pub use interference::{InterferenceAnswer, InterferenceRequest};
pub use order::{StochasticOrderAnswer, StochasticOrderRequest};
pub use paths::{WearAtTime, WearPathsAnswer, WearPathsRequest};
pub use wear::{FittedWear, RemainingLife, UnitOutlook, WearAnswer, WearLife, WearRequest};
