//! Makes a test of each case.

/// Makes a module of tests, with one for each case on a new [`Place`](crate::Place).
///
/// `suite!(mod mine: MyPlace)` has every [group](crate), and `suite!(mod mine: MyPlace, [keys, law])`
/// only those. Attributes before `mod`, such as `#[ignore]`, go on each test.
#[macro_export]
macro_rules! suite {
    ($(#[$attribute:meta])* mod $name:ident: $place:ident) => {
        $crate::suite!($(#[$attribute])* mod $name: $place, [
            batches, clock, inbox, keys, law, ledger, operating, processes, removal, sending, sharing
        ]);
    };
    ($(#[$attribute:meta])* mod $name:ident: $place:ident, [$($group:ident),+ $(,)?]) => {
        mod $name {
            $crate::__cases!(@groups [$(#[$attribute])*] $place $($group)+);
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __cases {
    (@groups $attributes:tt $place:ident $($group:ident)+) => {
        $(mod $group {
            $crate::__cases!($group $attributes $place);
        })+
    };
    (@each $group:ident $attributes:tt $place:ident $($case:ident)+) => {
        $($crate::__cases!(@test $group $attributes $place $case);)+
    };
    (@test $group:ident [$($attribute:tt)*] $place:ident $case:ident) => {
        #[test]
        $($attribute)*
        fn $case() {
            $crate::site::run::<super::super::$place>($crate::cases::$group::$case);
        }
    };
    (batches $($rest:tt)+) => {
        $crate::__cases!(@each batches $($rest)+
            every_command_runs_once_in_the_order_of_its_subject
            a_command_that_fails_in_a_batch_affects_no_other
            urgent_commands_go_first_and_take_their_subject_s_earlier_ones_along
            a_revoked_worker_cannot_commit_and_no_command_is_acknowledged_twice
        );
    };
    (clock $($rest:tt)+) => {
        $crate::__cases!(@each clock $($rest)+
            a_delayed_command_joins_its_subject_s_order_when_it_falls_due
            a_command_that_is_not_due_does_not_keep_a_drain_waiting
            a_schedule_fires_once_across_workers
            a_schedule_that_has_no_next_time_fires_its_last_and_rests
            an_idle_worker_wakes_for_a_command_from_another_program
        );
    };
    (inbox $($rest:tt)+) => {
        $crate::__cases!(@each inbox $($rest)+
            an_event_becomes_one_command_however_often_it_comes
            a_message_that_cannot_be_read_is_kept_blocks_nothing_and_can_be_retried
            a_subscriber_gets_each_event_once_and_in_order
            a_bookmark_moves_only_from_where_it_is
        );
    };
    (keys $($rest:tt)+) => {
        $crate::__cases!(@each keys $($rest)+
            a_repeated_key_gives_the_first_reply_and_another_payload_is_refused
            a_pending_key_makes_a_duplicate
            a_rejected_or_dead_command_frees_its_key
            of_many_that_race_for_a_key_one_takes_effect
            finished_commands_are_pruned_with_their_keys_but_dead_ones_are_kept
        );
    };
    (law $($rest:tt)+) => {
        $crate::__cases!(@each law $($rest)+
            batches_give_what_single_commands_could_have_given
        );
    };
    (ledger $($rest:tt)+) => {
        $crate::__cases!(@each ledger $($rest)+
            a_dead_command_keeps_its_bytes_and_errors_and_releases_its_subject
            a_dead_command_is_retried_at_the_end_of_its_line_or_discarded
            commands_are_found_by_state_and_subject_a_page_at_a_time
            subjects_are_found_by_their_letters_and_digits
            the_outbox_gives_each_event_until_it_is_marked
        );
    };
    (operating $($rest:tt)+) => {
        $crate::__cases!(@each operating $($rest)+
            a_paused_command_waits_with_those_behind_it_and_the_rest_go_on
            a_pause_of_everything_stops_the_queue_but_no_direct_send
            a_paused_command_that_a_worker_has_in_hand_is_not_committed
            a_mistyped_or_scheduled_command_is_discarded_and_frees_its_subject_and_key
            a_command_that_is_discarded_while_it_runs_has_no_effect
        );
    };
    (processes $($rest:tt)+) => {
        $crate::__cases!(@each processes $($rest)+
            a_call_ends_in_one_of_three_ways_under_one_key
            a_conflict_repeats_the_answer_and_never_the_call
            limits_hold_across_workers_and_waiting_calls_hold_up_no_command
            a_call_that_is_cut_off_by_a_stop_is_made_again_under_its_key
            a_discarded_call_is_not_made_and_is_answered_as_unknown
            a_timer_is_moved_or_cancelled_by_a_later_command
            a_timer_that_races_its_cancellation_has_one_winner
            a_command_hears_of_the_rejection_or_death_of_one_that_it_started
            all_that_a_request_started_is_a_tree_in_its_trace
        );
    };
    (removal $($rest:tt)+) => {
        $crate::__cases!(@each removal $($rest)+
            a_key_is_used_again_with_a_new_history_and_a_new_version
        );
    };
    (sending $($rest:tt)+) => {
        $crate::__cases!(@each sending $($rest)+
            a_send_commits_its_change_its_event_and_its_reply
            a_rejection_is_recorded_and_changes_nothing
            sends_from_two_programs_to_one_subject_lose_no_update
            commands_that_change_two_aggregates_in_opposite_orders_all_commit
            a_collision_in_a_shared_commit_refuses_only_the_command_that_collided
            of_two_sends_that_add_one_aggregate_the_second_is_rejected
            a_follow_up_is_part_of_the_commit_and_of_the_conversation
        );
    };
    (sharing $($rest:tt)+) => {
        $crate::__cases!(@each sharing $($rest)+
            commands_that_share_an_aggregate_run_about_twice_each
            sends_that_share_an_aggregate_take_turns
            two_commands_cannot_trade_unique_values_by_sharing_a_batch
            a_state_that_the_database_would_refuse_is_not_hidden_by_the_next
            a_command_that_always_loses_ends_with_the_name_of_its_aggregate
            what_a_command_could_not_add_is_not_seen_by_the_next
        );
    };
}
