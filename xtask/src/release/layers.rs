//! The order in which crates may know each other.

use serde_json::Value;

use crate::Result;
use crate::shell::{self, cargo};

/// A crate may depend on those of earlier layers.
const LAYERS: [&[&str]; 8] = [
    &["rel-num"],
    &["rel-dist"],
    &["rel-structure", "rel-stats"],
    &["rel-renewal"],
    &["rel-maint"],
    &["rel-io", "rel-plot"],
    &["reliability"],
    &["rel-cli"],
];

/// The published crates, each after those that it needs.
pub(super) fn crates() -> impl Iterator<Item = &'static str> {
    LAYERS.into_iter().flatten().copied()
}

fn layer(name: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&name))
}

fn may_depend(user: &str, used: &str) -> bool {
    match (layer(user), layer(used)) {
        _ if user == "rel-cli" => used == "reliability",
        (Some(user), Some(used)) => used < user,
        _ => false,
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub(super) fn check() -> Result {
    let metadata: Value =
        serde_json::from_str(&shell::read(&mut cargo("metadata --no-deps --format-version 1"))?)?;
    let mut faults = Vec::new();
    for package in list(&metadata["packages"]).filter(|package| package["publish"].is_null()) {
        let user = package["name"].as_str().unwrap_or_default();
        faults.extend(layer(user).is_none().then(|| format!("{user} has no layer")));
        let ours =
            list(&package["dependencies"]).filter(|dependency| dependency["path"].is_string());
        let forbidden = ours
            .filter_map(|dependency| dependency["name"].as_str())
            .filter(|used| !may_depend(user, used));
        faults.extend(forbidden.map(|used| format!("{user} must not depend on {used}")));
    }
    if !faults.is_empty() {
        return Err(faults.join("; ").into());
    }
    println!("Each crate depends only on the layers below it.");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{check, may_depend};

    #[test]
    fn the_workspace_keeps_to_its_layers() {
        assert!(may_depend("rel-maint", "rel-dist") && !may_depend("rel-dist", "rel-maint"));
        assert!(!may_depend("rel-stats", "rel-structure") && !may_depend("rel-cli", "rel-num"));
        check().unwrap();
    }
}
