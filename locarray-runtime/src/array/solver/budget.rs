//! Makes the SAT solver give up on constraints that are too hard, so that it never hangs.
//!
//! The limits count conflicts and not seconds, so every machine gives up on the same models.

use batsat::{Callbacks, ClauseKind, Lit};

/// The most conflicts in one question. The constraints of a real model need very few.
const MAX_CONFLICTS_PER_QUESTION: u32 = 10_000;
/// The most conflicts in all, for a model where each of many questions is hard but within its
/// limit.
const MAX_TOTAL_CONFLICTS: u32 = 1_000_000;

#[derive(Default)]
pub(super) struct ConflictBudget {
    in_this_question: u32,
    in_earlier_questions: u32,
}

impl Callbacks for ConflictBudget {
    fn on_start(&mut self) {
        self.in_earlier_questions += self.in_this_question;
        self.in_this_question = 0;
    }

    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        // The solver learns one clause from each conflict.
        if kind == ClauseKind::Learnt {
            self.in_this_question += 1;
        }
    }

    fn stop(&self) -> bool {
        self.in_this_question > MAX_CONFLICTS_PER_QUESTION
            || self.in_earlier_questions > MAX_TOTAL_CONFLICTS
    }
}
