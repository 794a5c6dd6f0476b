use chrono::DateTime;
use ladework_bus::ports::Envelope;
use uuid::Uuid;

use super::*;

fn command(position: i64, subject: &str) -> Claimed {
    let (id, time) = (Uuid::nil(), DateTime::UNIX_EPOCH);
    let envelope = Envelope::new(id, "Count".into(), 1, subject.into(), "{}".into(), time);
    Claimed::new(position, Lanes::only(0), envelope)
}

fn holding(commands: Vec<Claimed>) -> Hand {
    let mut hand = Hand::new(100);
    hand.claim(Lanes::ALL).unwrap();
    hand.take(commands, Lanes::ALL);
    hand
}

fn deal(hand: &mut Hand) -> Vec<Vec<i64>> {
    let positions = |dealt: Dealt| dealt.commands.iter().map(|it| it.position).collect();
    hand.deal().into_iter().map(positions).collect()
}

#[test]
fn a_subject_has_one_run_at_a_time() {
    let mut hand = holding(vec![command(1, "a"), command(2, "b"), command(3, "a")]);
    assert_eq!(deal(&mut hand), [vec![1, 3], vec![2]]);
    hand.take(vec![command(4, "a")], Lanes::ALL);
    assert!(deal(&mut hand).is_empty());
    hand.finished("a".into(), Left::Whole);
    assert_eq!(deal(&mut hand), [[4]]);
}

#[test]
fn a_claim_that_overlapped_a_failure_cannot_jump_the_failed_command() {
    let mut hand = holding(vec![command(1, "a")]);
    deal(&mut hand);
    hand.whet();
    assert_eq!(hand.claim(Lanes::ALL).unwrap().in_hand, [1]);
    hand.finished("a".into(), Left::Broken);
    hand.take(vec![command(2, "a"), command(3, "b")], Lanes::ALL);
    assert_eq!(deal(&mut hand), [[3]]);
}

#[test]
fn a_slow_subject_gives_its_room_back() {
    let mut hand = holding((1..=600).map(|position| command(position, "a")).collect());
    deal(&mut hand);
    assert!(hand.claim(Lanes::ALL).is_none());
    hand.slowed(&"a".into(), 2);
    let claim = hand.claim(Lanes::ALL).unwrap();
    assert_eq!((claim.in_hand, claim.busy), (vec![1, 2], vec!["a".into()]));
}

#[test]
fn suspects_run_alone_and_one_by_one() {
    let suspect = |position, subject| {
        let mut command = command(position, subject);
        command.suspicions = SUSPECT_AT;
        command
    };
    let mut hand =
        holding(vec![suspect(1, "a"), suspect(2, "b"), command(3, "c"), command(4, "a")]);
    for (positions, subject) in [([3], "c"), ([1], "a"), ([2], "b"), ([4], "a")] {
        assert_eq!(deal(&mut hand), [positions]);
        assert!(deal(&mut hand).is_empty());
        hand.finished(subject.into(), Left::Whole);
    }
    assert!(hand.is_empty());
}
