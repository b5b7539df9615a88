//! Takes over the claims of workers that have died.

use super::claims::CLAIMED;
use super::folder::if_found;
use super::{Claim, Delivery, Destinations, Folder, Home, Inbox, Part, Root, sweep};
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

    let recorded = &home.record.destinations;
    let found: Vec<_> = recorded.iter().enumerate().filter_map(|(index, own)| current.find(index, own)).collect();
    // In a copy of the queue no recorded folder is found, but the current ones hold copies of the parts.
    let mut folders: Vec<_> = recorded.iter().filter_map(|own| current.find_folder(own.staging.as_ref()?)).collect();
    folders.extend(found.iter().chain(&current.0).map(|own| own.staging.clone()));
    if recorded.iter().any(|own| own.staging.is_none()) {
        folders.extend(current.0.iter().map(|own| own.folder.clone()));
    }
    folders.extend(Folder::open(&root.exports_path()).ok().map(Arc::new));
    let mut swept = Vec::new();
    for folder in folders {
        if swept.contains(&folder.identity()?) {
            continue;
        }
        swept.push(folder.identity()?);
        let served: Vec<_> = found.iter().filter(|own| own.staging.is_at(folder.path())).collect();
        sweep(&folder, &home.name, |name| {
            claims.iter_mut().any(|(delivery, claim)| {
                let part = served.iter().find_map(|destination| Part::recognise(destination, claim, name));
                delivery.as_mut().zip(part).map(|(delivery, part)| delivery.parts.push(part)).is_some()
            })
        })?;
    }
    for delivery in claims.iter_mut().filter_map(|(delivery, _)| delivery.as_mut()) {
        let waiting: Vec<_> = delivery.parts.iter().map(|part| part.destination.identity).collect();
        delivery.delivered =
            found.iter().map(|found| found.identity).filter(|identity| !waiting.contains(identity)).collect();
        // A missing temporary file proves delivery only in the very folder that held it.
        if found.len() < recorded.len().max(1) {
            delivery.loss = Some(io::Error::new(
                io::ErrorKind::NotFound,
                "a folder that outputs go to was replaced while no worker ran",
            ));
        }
    }
    Ok(claims.into_iter().map(|(delivery, claim)| (claim, delivery)).collect())
}
