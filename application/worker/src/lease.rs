//! How workers share the lanes. Each revises the roster in turn, by the same rules.

use ladework_bus::ports::{CommandVersion, Lanes, Member, Roster};
use uuid::Uuid;

/// What a worker brings to a renewal.
#[derive(Debug, Clone)]
pub(crate) struct Renewal {
    pub(crate) id: Uuid,
    pub(crate) knows: Vec<CommandVersion>,
    /// Whether it has been in the roster before.
    pub(crate) joined: bool,
    /// Lanes that it was told to retire, and in which nothing is running any more.
    pub(crate) quiet: Lanes,
    /// Lanes with a slow handler. Retiring one would leave its other subjects waiting.
    pub(crate) pinned: Lanes,
}

/// What it takes away.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Lease {
    pub(crate) lanes: Lanes,
    /// Of those, the ones to start nothing more in, and give up once they are quiet.
    pub(crate) retiring: Lanes,
    /// Whether some were taken from a worker that did not give them up.
    pub(crate) after_crash: bool,
    /// Whether lanes are about to change hands, so that the next renewal should come soon.
    pub(crate) unsettled: bool,
    /// Command types that another worker did not know and this one does, with their lanes.
    pub(crate) recognized: Vec<(CommandVersion, Lanes)>,
}

impl Renewal {
    /// `None` if the lease was lost.
    pub(crate) fn apply(&self, roster: &mut Roster) -> Option<Lease> {
        let index = roster.members.iter().position(|member| member.id == self.id);
        let mut me = match index.map(|index| roster.members[index].revoked) {
            None if !self.joined => Member::new(self.id, self.knows.clone()),
            Some(false) => roster.members.remove(index?),
            None | Some(true) => return None,
        };
        let Roster { members: others, unknown, .. } = roster;
        for other in others.iter_mut() {
            other.revoked |= other.expired;
        }

        // A lane that holds commands which only another worker knows goes to that worker.
        let (mut needed_elsewhere, mut needed_here) = (Lanes::NONE, Lanes::NONE);
        let mut recognized = Vec::new();
        for (command, lanes) in unknown.iter() {
            let able = others.iter_mut().find(|other| !other.revoked && other.can_run(command));
            if me.can_run(command) {
                needed_here = needed_here | *lanes;
                recognized.push((command.clone(), *lanes));
            } else if let Some(able) = able {
                let handed_over = *lanes & me.lanes & self.quiet;
                (able.lanes, me.lanes) = (able.lanes | handed_over, me.lanes - handed_over);
                needed_elsewhere = needed_elsewhere | *lanes;
            }
        }

        let living = || others.iter().filter(|other| !other.revoked);
        let rank = living().filter(|other| other.id < me.id).count();
        let share = share(rank, living().count() + 1);
        let excess = |me: &Member| me.lanes.count().saturating_sub(share);
        me.lanes = me.lanes - (me.lanes & self.quiet).first(excess(&me));
        let free = living().fold(Lanes::ALL - me.lanes, |free, other| free - other.lanes);
        let taken = free.first(share.saturating_sub(me.lanes.count()));
        me.lanes = me.lanes | taken;

        // A revoked worker stays listed until its lanes are taken, to show that it crashed.
        let after_crash = others.iter().any(|other| !(other.lanes & taken).is_empty());
        for other in others.iter_mut() {
            other.lanes = other.lanes - taken;
        }
        others.retain(|other| !(other.revoked && other.lanes.is_empty()));

        let movable = me.lanes - self.pinned - needed_here;
        let retiring = movable.first(excess(&me)) | (movable & needed_elsewhere);
        let unsettled = !retiring.is_empty() || me.lanes.count() < share;
        let lease = Lease { lanes: me.lanes, retiring, after_crash, unsettled, recognized };
        others.push(me);
        others.sort_by_key(|member| member.id);
        Some(lease)
    }
}

/// Even shares that add up to 64. The oldest workers take the remainder.
fn share(rank: usize, workers: usize) -> u32 {
    let share = 64 / workers + usize::from(rank < 64 % workers);
    u32::try_from(share).unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Peer(Renewal);

    impl Peer {
        fn new(number: u128, version: u32) -> Self {
            let knows = vec![CommandVersion("Ship".into(), version)];
            let (id, quiet, pinned) = (Uuid::from_u128(number), Lanes::NONE, Lanes::NONE);
            Self(Renewal { id, knows, joined: false, quiet, pinned })
        }

        fn renew(&mut self, roster: &mut Roster) -> Option<Lease> {
            let lease = self.0.apply(roster)?;
            (self.0.joined, self.0.quiet) = (true, lease.retiring);
            let held = roster.members.iter().map(|member| member.lanes);
            let (sum, union) = held.fold((0, Lanes::NONE), |(n, all), l| (n + l.count(), all | l));
            assert_eq!(sum, union.count(), "a lane has two holders");
            Some(lease)
        }
    }

    #[test]
    fn workers_settle_on_even_shares() {
        let mut roster = Roster::default();
        let mut peers = [1, 2, 3].map(|number| Peer::new(number, 1));
        for _ in 0..3 {
            for peer in &mut peers {
                peer.renew(&mut roster).unwrap();
            }
        }
        let leases = peers.map(|mut peer| peer.renew(&mut roster).unwrap());
        assert_eq!(leases.each_ref().map(|lease| lease.lanes.count()), [22, 21, 21]);
        assert!(leases.iter().all(|lease| !lease.unsettled && !lease.after_crash));
    }

    #[test]
    fn a_lane_with_a_slow_handler_is_not_retired() {
        let mut roster = Roster::default();
        let (mut first, mut second) = (Peer::new(1, 1), Peer::new(2, 1));
        first.renew(&mut roster);
        second.renew(&mut roster);
        first.0.pinned = Lanes::only(0);
        let lease = first.renew(&mut roster).unwrap();
        assert_eq!(lease.retiring, (Lanes::ALL - Lanes::only(0)).first(32));
    }

    #[test]
    fn an_expired_worker_loses_its_lanes_and_its_lease() {
        let mut roster = Roster::default();
        let (mut frozen, mut heir) = (Peer::new(1, 1), Peer::new(2, 1));
        frozen.renew(&mut roster);
        roster.members[0].expired = true;
        let lease = heir.renew(&mut roster).unwrap();
        assert_eq!((lease.lanes, lease.after_crash), (Lanes::ALL, true));
        assert_eq!(frozen.renew(&mut roster), None);
    }

    #[test]
    fn a_lease_that_ran_out_unseen_is_renewed() {
        let mut roster = Roster::default();
        let mut alone = Peer::new(1, 1);
        alone.renew(&mut roster);
        roster.members[0].expired = true;
        assert_eq!(alone.renew(&mut roster).unwrap().lanes, Lanes::ALL);
    }

    #[test]
    fn a_lane_with_a_newer_command_goes_to_the_newer_worker() {
        let mut roster = Roster::default();
        let (mut old, mut new) = (Peer::new(1, 1), Peer::new(2, 2));
        old.renew(&mut roster);
        roster.unknown.push((CommandVersion("Ship".into(), 2), Lanes::only(63)));
        new.renew(&mut roster);
        old.renew(&mut roster);
        old.renew(&mut roster);
        let lease = new.renew(&mut roster).unwrap();
        assert_eq!((lease.lanes - lease.retiring) & Lanes::only(63), Lanes::only(63));
        assert_eq!(lease.recognized, roster.unknown);
    }
}
