//! Questions that the page asks about a run.

use crate::desk::{Desk, example, project};
use milieu_engine::base::machine::causes::Reason;
use milieu_engine::base::{Input, Lines, Span};
use milieu_engine::page::{Answer, Explained, Request};
use milieu_engine::projects::gallery;
use milieu_engine::running::trace::TraceFormat;
use milieu_engine::running::why::{Inquiry, Subject};
use milieu_engine::{Options, Rewindable, Target};

fn reasons(answer: Option<Answer>) -> Vec<Reason> {
    match answer {
        Some(Answer::Explained(Explained::Reasons(reasons))) => reasons,
        other => panic!("{other:?}"),
    }
}

fn why_missed(program: &str, goal: &str) -> Vec<String> {
    let scenario =
        format!("until = '3s'\ninput = [{{ at = '1s', event = 'heat', args = [19] }}]\n[[goal]]\ntext = 'It'\n{goal}");
    let mut desk = Desk::open(&project("main.ini", program, &scenario));
    desk.send(Request::Run(None));
    let answer = desk.ask(Request::WhyMissed("It".to_owned(), desk.frame.goals[0].decided.unwrap()));
    reasons(answer).into_iter().map(|it| it.text).collect()
}

#[test]
fn a_missed_goal_leads_to_the_line_that_would_have_met_it() {
    let program = "function main() {\n@heat(t) { println(\"read\") }\nt > 25 { println(\"too hot\")\nt = 0 }\n}";
    let reasons = why_missed(program, "eventually = \"printed('hot')\"").join("\n");
    assert!(reasons.contains("t > 25") && reasons.contains("heat(19)") && !reasons.contains("read"), "{reasons}");
    let reasons = why_missed(program, "at_end = 'lines == 2'");
    assert!(reasons[0].contains("\"read\" was printed"), "{reasons:?}");
}

#[test]
fn an_event_fired_by_hand_is_traced_in_the_same_words_as_a_scripted_one() {
    let trace = |scenario: &str, fired: Option<Input>| {
        let mut desk = Desk::open(&project(
            "main.adel",
            "Scenario s: Start if a then { b timeout 2s {} alert late } End",
            scenario,
        ));
        fired.into_iter().for_each(|input| desk.send(Request::Intervene(input)));
        desk.send(Request::Run(None));
        match desk.ask(Request::Trace(TraceFormat::Csv)) {
            Some(Answer::Download(_, text)) => text,
            other => panic!("{other:?}"),
        }
    };
    let scripted = trace("input = [{ at = '0s', event = 'a' }]", None);
    assert!(scripted.contains("late"), "{scripted}");
    assert_eq!(trace("", Some(Input::event("a", Vec::new()))), scripted);
}

#[test]
fn an_answer_about_a_long_run_says_that_it_is_cut_short_and_can_go_on() {
    let program = "function main() {\n@init() {\nlimit = 60000\nn = 0\n}\nn < limit { n++ }\n@end() { println(n) }\n}";
    let mut desk = Desk::open(&project("main.ini", program, ""));
    desk.send(Request::Run(None));
    let (subject, end) = (Subject::OutputAt(0), desk.frame.position);
    let has = |reasons: &[Reason], text: &str| reasons.iter().filter(|it| it.text == text).count() == 1;

    let short = reasons(desk.ask(Request::Why(Some((subject.clone(), end)))));
    assert!(
        short[0].text.starts_with("\"60000\" was printed") && has(&short, "limit was 60000, set earlier"),
        "{short:#?}"
    );
    assert!(short[0].aside().is_some_and(|it| it.contains("left out")), "{short:#?}");

    let whole = reasons(desk.ask(Request::WhyInFull(subject, end)));
    assert!(whole[0].traced_from.is_none() && has(&whole, "limit was 60000, set in @init"), "{whole:#?}");

    let early = reasons(desk.ask(Request::Why(Some((Subject::Value("limit".to_owned()), end)))));
    assert!(early[0].text.starts_with("limit was 60000, set in @init"), "{early:#?}");
}

#[test]
fn a_long_chain_is_one_entry_whatever_its_length() {
    for limit in (2_000..2_060).chain([20_000]) {
        let program =
            format!("function main() {{\n@init() {{ n = 0 }}\nn < {limit} {{\nn++\n}}\n@end() {{ println(n) }}\n}}");
        let mut desk = Desk::open(&project("main.ini", &program, ""));
        desk.send(Request::Run(None));
        let answer = reasons(desk.ask(Request::Why(Some((Subject::OutputAt(0), desk.frame.position)))));
        let is_increment = |it: &&Reason| it.span.is_some_and(|span| Lines::new(&program).line(span.start) == 4);
        let times: Vec<_> = answer.iter().filter(is_increment).map(|it| it.folded.map(|it| it.times)).collect();
        assert_eq!(times, [Some(limit)], "{answer:#?}");
    }
}

#[test]
fn an_answer_begun_midway_blames_only_what_the_whole_answer_does() {
    let mut cut_short = std::collections::BTreeSet::new();
    for (entry, _) in gallery::examples() {
        let mut run = Rewindable::new(milieu_engine::start(&entry.project, &Options::default()).run.unwrap());
        run.advance(Target::Step(400), u64::MAX);
        let end = run.run().position();
        for subject in [Subject::LastAction, Subject::Step(end.step), Subject::Step(end.step * 2 / 3)] {
            let answer = |reach| {
                let mut inquiry = Inquiry::within(&run, subject.clone(), end, reach);
                std::iter::repeat_with(|| inquiry.advance(1)).flatten().next().unwrap().unwrap_or_default()
            };
            let (whole, part) = (answer(None), answer(Some(end.step / 8 + 1)));
            let moment = |reasons: &[Reason]| reasons.first().map(|it| (it.step, it.span));
            assert_eq!(moment(&part), moment(&whole), "{} {subject:?}", entry.id);
            for reason in part.iter().filter(|it| it.span.is_some() && it.input.is_none()) {
                assert!(whole.iter().any(|it| it.span == reason.span), "{} {subject:?}: {reason:?}", entry.id);
            }
            cut_short.extend(part.first().and_then(|it| it.traced_from).map(|_| entry.language.clone()));
        }
    }
    assert_eq!(cut_short.len(), 5, "{cut_short:?}");
}

#[test]
fn a_camera_that_sees_nothing_says_what_is_in_the_way() {
    let why_not = |project: &milieu_engine::Project, line| {
        let mut desk = Desk::open(project);
        desk.send(Request::Run(None));
        let range = Lines::new(&project.files[0].text).range(line).unwrap();
        let subject = Subject::Line { span: Span { file: 0, start: range.start, end: range.end }, since: 0 };
        let answer = desk.ask(Request::Why(Some((subject, desk.frame.position))));
        reasons(answer).into_iter().map(|it| it.text).collect::<Vec<_>>().join("\n")
    };
    let walled =
        "until = '2s'\n[scene]\nkind = 'robot'\nball = [2, 0]\nwalls = [{ at = [1, 0], length = 1, angle = 90 }]";
    let rule = "interface Eye { event distance: Float } interface Lamp { action lit(Boolean) } ball: Eye {} lamp: Lamp {} rules\n\
        when event distance from ball value > 0.5 trigger action lit(true) on lamp end\nend";
    let programs = [
        ("main.ini", "function main() { @ball(distance, bearing) {\nprintln(distance)\n} }"),
        ("main.coda", "on ball(distance, bearing) {\nprint_endline \"seen\"\n}\nsleep 5000"),
        ("main.lucx", "if isnil(ball) then 0\nelse 1"),
        ("main.adel", "Scenario s: Start wait ball then\nalert seen\nEnd"),
        ("main.panta", rule),
    ];
    let behind = "until = '200ms'\n[scene]\nkind = 'robot'\nball = [-2, 0]";
    for (name, text) in programs {
        let answer = why_not(&project(name, text, walled), 2);
        assert!(answer.contains("a wall or pillar 0.96 m from the robot hid the ball"), "{name}: {answer}");
        let answer = why_not(&project(name, text, behind), 2);
        assert!(answer.contains("the ball was out of view"), "{name}: {answer}");
    }
    let unfed = rule.replace("distance", "ball").replace("ball: Eye", "robot: Eye").replace("from ball", "from robot");
    let answer = why_not(&project("main.panta", &unfed, walled), 2);
    assert!(answer.contains("`robot.ball` never came") && !answer.contains("in the scene"), "{answer}");

    let camera = "function main() { @ballDetection[period = 100](r, x, y) {\nprintln(x)\n} }";
    let answer = why_not(&project("main.ini", camera, "until = '2s'\n[scene]\nkind = 'ball'\nbattery = 0"), 2);
    assert!(answer.contains("battery was flat"), "{answer}");
    let seen = why_not(&example("ini-robot"), 7);
    assert!(!seen.contains("in the scene"), "{seen}");
}
