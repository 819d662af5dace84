//! Words the answer to the tracked question.

use super::Causes;
use super::flow::quoted_output;
use crate::machine::Configuration;
use crate::machine::state::Step;
use crate::syntax::parse_goal;
use milieu_base::machine::causes::{Cause, Question, Tracker};
use milieu_base::view::Explanation;
use milieu_datalog::{Inquiry, Query, Wanted};

/// Facts that are tried for a goal that is asked about.
const QUERY_WORK: u64 = 1_000_000;

impl Configuration {
    pub(in crate::machine) fn keep_causes(&mut self, question: &Question) {
        self.causes = Some(Box::new(Causes::new(self.program.clone(), question)));
    }

    pub(in crate::machine) fn keep_causes_midway(&mut self, question: &Question, mut tracker: Tracker) {
        let waiting = self.queue.iter().chain(&self.arriving);
        let queue =
            waiting.map(|it| tracker.earlier(&it.label, format!("the input {} came earlier", it.label))).collect();
        self.causes = Some(Box::new(Causes { tracker, queue, ..Causes::new(self.program.clone(), question) }));
    }

    pub(in crate::machine) fn answer_question(&self, explain: impl FnOnce() -> Option<Explanation>) -> Option<Cause> {
        let causes = self.causes.as_deref()?;
        match &causes.question {
            Question::Line { .. } => causes.line.as_ref()?.ran.clone(),
            Question::Output(line) => {
                let (last, earlier) = causes.output.0.split_last()?;
                Some(last.retold(format!("{} was printed at {}", quoted_output(line), last.time()), earlier.to_vec()))
            }
            Question::Value(name) => self.about_value(&mut causes.clone(), name),
            _ => self.about_step(&mut causes.clone(), explain()?),
        }
    }

    pub(in crate::machine) fn find_obstacle(&mut self, has_ended: bool) -> Option<Cause> {
        let application = self.suspended.iter().map(|(_, application)| application);
        let threads: Vec<_> = [&self.thread].into_iter().chain(application).collect();
        self.causes.as_mut()?.obstacle(&threads, self.last.as_ref().map(|(step, _)| step), has_ended)
    }

    fn about_step(&self, causes: &mut Causes, explanation: Explanation) -> Option<Cause> {
        let (step, span) = self.last.as_ref()?;
        let input = |name| Vec::from_iter(causes.inputs.get(name).cloned());
        let own = match (step, causes.latest.clone()) {
            (Step::Queued(name) | Step::Dequeued(name) | Step::Handled(name), _) => input(name),
            (Step::Failed(_), _) | (_, None) => {
                if let Step::Bound(_, value) | Step::Called(value) | Step::Left(value) = step {
                    causes.consider([value], None);
                }
                return Some(causes.happened(*span, "step", explanation.text));
            }
            (_, Some(cause)) => return Some(cause.retold(format!("At {}, {}", cause.time(), cause.text()), [])),
        };
        Some(causes.tracker.cause_of_kind(explanation.span, "step", explanation.text, own))
    }

    /// `name` is a variable, an event, or else a fact or a goal.
    fn about_value(&self, causes: &mut Causes, name: &str) -> Option<Cause> {
        let is_predicate = self.context.predicates().any(|it| *it.name == *name) || self.program.named.contains(name);
        if !is_predicate {
            if let Some(value) = self.value_named(name) {
                causes.consider([&value], Some(&self.heap));
                let own = causes.causes_of(&causes.considered.clone(), None);
                return Some(causes.tracker.cause_of_kind(
                    None,
                    "value",
                    format!("{name} is {}", self.brief(&value)),
                    own,
                ));
            }
            if let Some(cause) = causes.bindings.get(name).or(causes.inputs.get(name)) {
                return Some(cause.retold(format!("When it was last seen, {}", cause.text()), []));
            }
        }
        let goal = parse_goal(name).ok()?;
        let query = Query::new(goal.clone(), []).ok()?;
        let mut inquiry = Inquiry::new(&self.context, &query, vec![None; goal.variables.len()], Wanted::Least);
        inquiry.advance(&self.context, &query, QUERY_WORK).ok()?;
        let (text, own) = match inquiry.answer() {
            Ok(bindings) => {
                let own = causes.goal_holds(&goal, &bindings, &self.context);
                (format!("{} holds", goal.show(&bindings)), own)
            }
            Err(failure) => (format!("{name} does not hold"), causes.fails(&goal, &failure, 0, &self.context).1),
        };
        let text = own.first().map_or(text.clone(), |first| format!("{text}: {}", first.text()));
        Some(causes.tracker.cause_of_kind(None, "value", text, own))
    }
}
