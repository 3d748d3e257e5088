//! Studies of maintenance policies, warranties and spares.

mod burn_in;
mod compare;
mod counts;
mod fleet;
mod imperfect;
mod independent;
mod inspect;
mod opportunistic;
mod periods;
mod plan;
mod plant;
mod replace;
mod spares;
mod system;
pub(crate) mod uptime;
mod usage;
mod warranty;

pub use burn_in::{BurnInAnswer, BurnInRequest};
pub use compare::{CompareAnswer, CompareRequest, ComparedPolicy};
pub use counts::{CountOrder, CountsAnswer, CountsRequest};
pub use fleet::{AssetOutcome, AssetPlan, FleetAnswer, FleetRequest};
pub use imperfect::{BlockBorgesSavitsRequest, ImperfectRequest, MakisJardineRequest};
pub use independent::{BoundsAtTime, IndependentRepair};
pub use inspect::{InspectAnswer, InspectRequest, InspectionDetails, WearChance};
pub use opportunistic::{OpportunisticAnswer, OpportunisticRequest};
pub use periods::{NakagawaAnswer, NakagawaRequest, WangPhamAnswer, WangPhamRequest};
pub use plan::{IntervalAnswer, PlanFigures, PolicyPlan};
pub use plant::{CheapestLevels, PlantAnswer, PlantAtTime, PlantHorizon};
pub use replace::{AgeRequest, BlockRequest, Replacement, ReplacementAnswer};
pub use spares::{SparesAnswer, SparesRequest};
pub use system::{SystemAvailabilityAnswer, SystemAvailabilityRequest};
pub use usage::{AgeUsageAnswer, AgeUsageRequest};
pub use warranty::{WarrantyAnswer, WarrantyRequest, WarrantyTerms};
