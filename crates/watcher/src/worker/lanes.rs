//! Which jobs may run together. Jobs are sorted into lanes by their estimated time, and wait only for their own lane
//! and for memory. Small jobs run side by side; each other lane runs one job on threads of its own.

use heightmap_engine::Job;
use std::time::Duration;

const LANE_LIMITS: [Duration; 3] = [Duration::from_millis(30), Duration::from_secs(2), Duration::from_secs(120)];
pub const LANE_COUNT: usize = LANE_LIMITS.len() + 1;
pub const SMALL: usize = 0;

/// What scheduling needs to know of a job.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// `None` if it cannot be made out.
    pub id: Option<String>,
    pub lane: usize,
    pub memory: u64,
}

impl Profile {
    pub fn of(job: &Job) -> Self {
        let lane = LANE_LIMITS.iter().filter(|&&limit| job.estimated_time() > limit).count();
        Self { id: Some(job.id().into()), lane, memory: job.estimated_memory().0 }
    }
}

pub struct Lanes {
    /// Twice the threads, so that a thread which finishes a job finds the next one waiting.
    most_small_jobs: usize,
    memory_limit: u64,
    jobs_in_lane: [usize; LANE_COUNT],
    memory_of_lane: [u64; LANE_COUNT],
}

impl Lanes {
    pub fn new(threads: usize, memory_limit: u64) -> Self {
        Self {
            most_small_jobs: 2 * threads,
            memory_limit,
            jobs_in_lane: [0; LANE_COUNT],
            memory_of_lane: [0; LANE_COUNT],
        }
    }

    pub fn enter(&mut self, profile: &Profile) {
        self.jobs_in_lane[profile.lane] += 1;
        self.memory_of_lane[profile.lane] += profile.memory;
    }

    pub fn leave(&mut self, profile: &Profile) {
        self.jobs_in_lane[profile.lane] -= 1;
        self.memory_of_lane[profile.lane] -= profile.memory;
    }

    /// The first of the lanes' next jobs, given oldest first, that may start now.
    pub fn choose<'a, T>(&self, candidates: impl IntoIterator<Item = (T, &'a Profile)>) -> Option<T> {
        let fits = |profile: &Profile, first_lane: usize| {
            self.memory_of_lane[first_lane..].iter().sum::<u64>() + profile.memory <= self.memory_limit
        };
        let mut first_open_lane = SMALL;
        for (candidate, profile) in candidates {
            let room = if profile.lane == SMALL { self.most_small_jobs } else { 1 };
            if self.jobs_in_lane[profile.lane] >= room || profile.lane < first_open_lane {
                continue;
            }
            if fits(profile, SMALL) {
                return Some(candidate);
            }
            // Only quicker jobs are in its way. Letting more of them in could keep it waiting for ever.
            if fits(profile, profile.lane) {
                first_open_lane = profile.lane;
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_job_holds_small_ones_back_only_when_that_lets_it_start() {
        let profile = |lane, memory| Profile { id: None, lane, memory };
        let (small, large) = (profile(SMALL, 10), profile(2, 95));
        let waiting = [("large", &large), ("small", &small)];
        let mut lanes = Lanes::new(2, 100);
        assert_eq!(lanes.choose(waiting), Some("large"));
        lanes.enter(&small);
        assert_eq!(lanes.choose(waiting), None);
        lanes.enter(&profile(3, 50));
        assert_eq!(lanes.choose(waiting), Some("small"));
    }
}
