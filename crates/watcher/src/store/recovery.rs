//! Takes over the claims of workers that have died.

use super::claims::CLAIMED;
use super::destinations::sweep;
use super::folder::if_found;
use super::{Claim, Delivery, Destinations, Folder, Home, Inbox, Part, Root};
use std::io;
use std::sync::Arc;

/// Their claims, oldest first. One that was staged comes with what is left to deliver.
pub fn adopt_dead_workers(
    root: &Root,
    inbox: &Inbox,
    current: &Destinations,
) -> io::Result<Vec<(Claim, Option<Delivery>)>> {
    let Some(claimed) = if_found(inbox.folder.child(CLAIMED))? else { return Ok(Vec::new()) };
    let mut adopted = Vec::new();
    for name in claimed.names()?.iter().filter_map(|name| name.to_str()) {
        if let Some(home) = Home::take(inbox, name)? {
            adopted.extend(adopt(root, &Arc::new(home), current)?);
        }
    }
    adopted.sort_by_cached_key(|(claim, _)| {
        (claim.shelf.stamp(&claim.name).ok().flatten().map(|stamp| stamp.modified), claim.name.clone())
    });
    Ok(adopted)
}

fn adopt(root: &Root, home: &Arc<Home>, current: &Destinations) -> io::Result<Vec<(Claim, Option<Delivery>)>> {
    let with_delivery = |claim: Claim| (claim.is_staged().then(Delivery::default), claim);
    let mut claims: Vec<_> = home.claims()?.into_iter().map(with_delivery).collect();

    let found: Vec<_> = home.record.destinations.iter().filter_map(|recorded| current.find(recorded)).collect();
    for destination in &found {
        sweep(&destination.folder, &home.name, |name| {
            claims.iter_mut().any(|(delivery, claim)| {
                let own = delivery.as_mut().zip(Part::recognise(destination, claim, name));
                own.map(|(delivery, part)| delivery.parts.push(part)).is_some()
            })
        })?;
    }
    for delivery in claims.iter_mut().filter_map(|(delivery, _)| delivery.as_mut()) {
        let waiting: Vec<_> = delivery.parts.iter().map(|part| part.destination.identity).collect();
        delivery.delivered =
            found.iter().map(|found| found.identity).filter(|identity| !waiting.contains(identity)).collect();
        // A missing temporary file proves delivery only in the very folder that held it.
        if found.len() < home.record.destinations.len().max(1) {
            delivery.loss = Some(io::Error::new(
                io::ErrorKind::NotFound,
                "a folder that outputs go to was replaced while no worker ran",
            ));
        }
    }

    let copies = current.0.iter().filter(|own| !found.iter().any(|found| found.identity == own.identity));
    let exports = if_found(Folder::open(&root.exports_path()))?;
    copies.map(|copy| &*copy.folder).chain(&exports).try_for_each(|folder| sweep(folder, &home.name, |_| false))?;
    Ok(claims.into_iter().map(|(delivery, claim)| (claim, delivery)).collect())
}
