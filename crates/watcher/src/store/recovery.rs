//! Takes over the claims of workers that have died.

use super::destinations::Destination;
use super::home::{is_alive, shelves};
use super::part::tagged_names;
use super::{Claim, Delivery, Destinations, Folder, Home, Identity, Inbox, Part, Root};
use std::ffi::OsString;
use std::io;
use std::sync::Arc;

/// What is left to do for a dead worker's claim.
pub enum Remains {
    /// For the destinations that do not have its output.
    Run {
        delivered: Vec<Identity>,
    },
    Deliver(Delivery),
}

#[derive(Default)]
pub struct Adoption {
    /// Oldest first.
    pub claims: Vec<(Claim, Remains)>,
    /// Why some homes with jobs in them could not be taken over. They hold up nothing else.
    pub obstacles: Vec<io::Error>,
}

pub fn adopt_dead_workers(root: &Root, inbox: &Inbox, current: &Destinations) -> io::Result<Adoption> {
    let mut adoption = Adoption::default();
    for claimed in inbox.all_claimed()?.into_iter().map(Arc::new) {
        for name in claimed.names()?.iter().filter_map(|name| name.to_str()) {
            let adopted = Home::take(&claimed, name)
                .and_then(|home| home.map_or(Ok(Vec::new()), |home| adopt(root, &Arc::new(home), current)));
            match adopted {
                Ok(claims) => adoption.claims.extend(claims),
                Err(_) if claimed.child(name).is_ok_and(|home| needs_nothing(&home)) => {}
                Err(error) => adoption.obstacles.push(error),
            }
        }
    }
    adoption.claims.sort_by_cached_key(|(claim, _)| {
        (claim.shelf.stamp(&claim.name).ok().flatten().map(|stamp| stamp.modified), claim.name.clone())
    });
    Ok(adoption)
}

fn needs_nothing(home: &Folder) -> bool {
    is_alive(home) || shelves(home).is_ok_and(|shelves| shelves.iter().all(|shelf| shelf.names.is_empty()))
}

fn adopt(root: &Root, home: &Arc<Home>, current: &Destinations) -> io::Result<Vec<(Claim, Remains)>> {
    let recorded = &home.record.destinations;
    let found: Vec<_> = recorded.iter().enumerate().filter_map(|(index, own)| current.find(index, own)).collect();
    // A missing part proves delivery only if the folders at both ends are the very ones that were recorded.
    let is_certain = found.len() == recorded.len().max(1);
    let has_new_destination = current.0.iter().any(|own| found.iter().all(|found| found.identity != own.identity));
    let mut leftovers = leftovers(root, home, &found, current)?;

    let mut adopted = Vec::new();
    for mut claim in home.claims()? {
        let (mut parts, mut delivered) = (Vec::new(), Vec::new());
        for destination in found.iter().filter(|_| claim.is_staged()) {
            let staging = destination.staging.identity()?;
            let mut candidates = leftovers.iter().enumerate().filter(|(_, leftover)| leftover.identity == staging);
            match candidates.find_map(|(index, own)| Some((index, Part::recognise(destination, &claim, &own.name)?))) {
                Some((index, part)) if is_certain => {
                    leftovers.swap_remove(index);
                    parts.push(part);
                }
                Some(_) => {}
                None => delivered.push(destination.identity),
            }
        }
        if claim.is_staged() && !is_certain {
            claim.unstage()?;
        }
        let loss =
            has_new_destination.then(|| io::Error::new(io::ErrorKind::NotFound, "there is a new folder to deliver to"));
        let remains = match claim.is_staged() {
            true => Remains::Deliver(Delivery { parts, delivered, loss, applied_defaults: None }),
            false => Remains::Run { delivered },
        };
        adopted.push((claim, remains));
    }
    for Leftover { folder, name, .. } in leftovers {
        // Litter that cannot be removed must not hold up the jobs.
        let _ = folder.remove_file(name);
    }
    Ok(adopted)
}

struct Leftover {
    folder: Arc<Folder>,
    identity: Identity,
    name: OsString,
}

/// The temporary files that carry the home's name.
fn leftovers(root: &Root, home: &Home, found: &[Destination], current: &Destinations) -> io::Result<Vec<Leftover>> {
    let recorded = &home.record.destinations;
    let mut folders: Vec<_> = recorded.iter().filter_map(|own| current.find_folder(own.staging.as_ref()?)).collect();
    // In a copy of the queue no recorded folder is found, but the current ones hold copies of the parts.
    folders.extend(found.iter().chain(&current.0).map(|own| own.staging.clone()));
    if recorded.iter().any(|own| own.staging.is_none()) {
        folders.extend(current.0.iter().map(|own| own.folder.clone()));
    }
    folders.extend(Folder::open(&root.exports_path()).ok().map(Arc::new));

    let (mut seen, mut leftovers) = (Vec::new(), Vec::new());
    for folder in folders {
        let identity = folder.identity()?;
        if !seen.contains(&identity) {
            seen.push(identity);
            let own = tagged_names(&folder, &home.name)?.into_iter();
            leftovers.extend(own.map(|name| Leftover { folder: folder.clone(), identity, name }));
        }
    }
    Ok(leftovers)
}
