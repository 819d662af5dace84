//! Logs as devices write them: each is read rightly, or refused with the key that settles it.

mod shapes;

use crate::Scenario;
use milieu_base::{SourceFile, Time};

fn load(log: &str, keys: &str) -> Result<Scenario, String> {
    let files = [SourceFile::new("main.ini", ""), SourceFile::new("log.csv", log)];
    let scenario = Scenario::read(&format!("[[recording]]\nfile = 'log.csv'\n{keys}"), &files);
    scenario.map_err(|problem| format!("{}: {}", problem.message, problem.hint.as_deref().unwrap_or("")))
}

/// Each occurrence of the sensors that are `wanted`, as `seconds:name=value`.
fn replayed(log: &str, keys: &str, wanted: impl Fn(&str) -> bool) -> String {
    let mut replay = load(log, keys).unwrap_or_else(|why| panic!("{log}\n{why}")).replay;
    let mut events = Vec::new();
    while let Some((at, (input, _))) = replay.next_event().and_then(|at| Some((at, replay.play(Time::MAX)?))) {
        let name = input.event.filter(|name| wanted(name));
        events.extend(name.map(|name| format!("{}:{name}={}", at.0 as f64 / 1e6, input.args[0])));
    }
    events.join(" ")
}

fn all(log: &str, keys: &str) -> String {
    replayed(log, keys, |_| true)
}

/// Reports every case that fails, and not only the first.
fn check<'a>(cases: impl IntoIterator<Item = (&'a str, &'a str, &'a str)>, outcome: fn(&str, &str) -> String) {
    let wrong = cases.into_iter().filter_map(|(log, keys, expected)| {
        let got = load(log, keys).map_or_else(|why| why, |_| outcome(log, keys));
        (got != expected).then(|| format!("{log}\n{keys}\n  gave {got}\n  not  {expected}\n"))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn rows_keep_their_order_and_their_sources() {
    let cases = [
        ("time,who,n\n0,a,1\n0,b,2", "", "0:who=a 0:n=1 0:who=b 0:n=2"),
        ("time,n\n1,1\n2,2\n3,3\n0.5,4\n1.5,5", "", "1:n=1 2:n=2 3:n=3 3.5:n=4 4.5:n=5"),
        ("time,n\n0,1\n1,2\n0,3\n1,4", "backwards = 'sort'", "0:n=1 0:n=3 1:n=2 1:n=4"),
        ("time,n\n0,1\n1,2\n0,3\n1,4", "", "0:n=1 1:n=2 2:n=3 3:n=4"),
        ("time,id,n\n0,1,1\n1,1,2\n0,2,3\n1,2,4", "ignore = ['id']", "0:n=1 0:n=3 1:n=2 1:n=4"),
        ("time,ms,n\n09:00:00,250,1\n09:00:00,750,2", "", "0:n=1 0.5:n=2"),
        ("time,n\nNaN,1\n1,2\n2,(3)\n3,4-\n4,５\n5,6\n6,7", "", "1:n=2 2:n=-3 3:n=-4 4:n=5 5:n=6 6:n=7"),
        ("time,n\n59:59.5,1\n00:00.5,2", "", "0:n=1 1:n=2"),
        ("time,n\n00:00:02,4\n00:00:01,3\n00:00:00,2\n23:59:59,1", "", "0:n=1 1:n=2 2:n=3 3:n=4"),
        ("A:Time(s),A:F(N),B:Time(s),B:F(N)\n0,1,0.5,5\n,,1.5,6", "", "0:a_f=1 0.5:b_f=5 1.5:b_f=6"),
        ("time,n,N\n0,1,2", "", "0:n=1 0:n_2=2"),
        (
            "Date,Sunrise,Time (min)\n2023-07-19,05:10,30\n2023-07-20,05:11,20",
            "",
            "0:sunrise=05:10 0:time=30 86400:sunrise=05:11 86400:time=20",
        ),
        ("1689757200000,0.5\n1689757200010,1.5", "", "0:column2=0.5 0.01:column2=1.5"),
        (
            "2023-07-19 09:00:00 PIR1 ON wakes\n2023-07-19\t09:00:02\tT1\t20.5",
            "ignore = ['column4']",
            "0:column2=PIR1 0:column3=ON 0:pir1=true 2:column2=T1 2:column3=20.5 2:t1=20.5",
        ),
        ("time,mote,n\n0,1,5\n1,2,6", "by = 'mote'\nignore = ['mote']", "0:n=5 0:mote1.n=5 1:n=6 1:mote2.n=6"),
        (
            "time,what,n\n0,Hall door,open\n1,lux,6",
            "by = 'what'\nignore = ['what']",
            "0:n=open 0:hall_door=open 1:n=6 1:lux=6",
        ),
    ];
    check(cases, all);
}

#[test]
fn labelled_values_keep_their_groups_and_all_their_numbers() {
    let cases = [
        ("09:00:00 -> Tilt: x=1\n09:00:01 -> Spin: x=2", "", "0:tilt_x=1 1:spin_x=2"),
        ("09:00:00 -> Tilt X: 1, Y: 2\n09:00:01 -> Spin X: 3, Y: 4", "", "0:tilt_x=1 0:tilt_y=2 1:spin_x=3 1:spin_y=4"),
        ("09:00:00 INFO: x=1\n09:00:01 WARN: x=2", "", "0:x=1 1:x=2"),
        (
            "{\"t\":0,\"up\":{\"c\":1},\"down\":{\"c\":2}}\n{\"t\":1,\"down\":{\"c\":3}}",
            "",
            "0:up_c=1 0:down_c=2 1:down_c=3",
        ),
        ("{\"t\":0,\"a\":[1,2],\"n\":5}\n{\"t\":1,\"a\":[3,4]}", "", "0:a=1 0:a_2=2 0:n=5 1:a=3 1:a_2=4"),
        ("09:00:00 -> a: 0.5, 1.5 b: 1,2,3 c: 4,5", "", "0:a=0.5 0:a_2=1.5 0:b=1 0:b_2=2 0:b_3=3 0:c=4.5"),
        ("time,n\n09:00:00:900,1\n09:00:01:5,2", "", "0:n=1 0.105:n=2"),
        ("time,n\n123559.50,1\n123600.00,2", "format = '%H%M%S%.f'", "0:n=1 0.5:n=2"),
    ];
    check(cases, all);
}

#[test]
fn a_long_table_has_a_sensor_for_each_name() {
    let home = "entity_id,state,last_changed\nsensor.lux,7,2023-07-19T09:00:00Z\nsensor.lux,8,2023-07-19T09:00:02Z\n\
        switch.fan,unknown,2023-07-19T09:00:00Z\nswitch.fan,on,2023-07-19T09:00:01Z";
    assert_eq!(replayed(home, "", |name| name.contains('.')), "0:sensor.lux=7 1:switch.fan=true 2:sensor.lux=8");
    let scenario = load(home, "").unwrap();
    assert!(scenario.warnings.is_empty() && scenario.replay.has("switch_fan") && scenario.replay.has("state"));

    let header =
        "#datatype,string,long,dateTime:RFC3339,double,string,string\n,result,table,_time,_value,_field,shelf\n";
    let influx = format!("{header},,0,2023-07-19T09:00:00Z,0.5,co,top\n\n{header},,1,2023-07-19T09:00:01Z,1.5,co,low");
    assert_eq!(replayed(&influx, "", |name| name.ends_with("co")), "0:top.co=0.5 1:low.co=1.5");
}

#[test]
fn each_refusal_names_the_key_that_settles_it() {
    for (log, keys, expected) in [
        ("date,n\n23/07/19,1\n23/07/20,2", "dates = \"ymd\"", "0:n=1 86400:n=2"),
        ("date,n\n230731,1\n230801,2", "format = \"%y%m%d\"", "0:n=1 86400:n=2"),
        ("time,n\n2023/200 09h,1\n2023/201 09h,2", "format = \"%Y/%j %Hh\"", "0:n=1 86400:n=2"),
        ("Time (ticks),n\n0,1\n5,2", "unit = \"10ms\"", "0:n=1 0.05:n=2"),
        ("date,time,n\n2023-07-19,1,1\n2023-07-19,2,2", "unit = \"min\"", "0:n=1 60:n=2"),
        ("0,1\n5,2", "columns = [\"time\", \"n\"]", "0:n=1 5:n=2"),
        ("Seconds,n\n#REF!,1\n1,2\n2,3", "skip = [2]", "1:n=2 2:n=3"),
        ("timestamp,n\n50000000000000,1\n50001000000000,2", "unit = \"ns\"", "50000:n=1 50001:n=2"),
        ("time,n\n,1\n1,2", "missing = ['']", "1:n=2"),
        ("n\n1\n2", "every = \"2s\"", "0:n=1 2:n=2"),
        ("T,n\n5,1\n7,2\n4,3\n6,4\n3,5", "every = \"1s\"\nignore = ['T']", "0:n=1 1:n=2 2:n=3 3:n=4 4:n=5"),
        ("time,n\n0,1\nreset,x\n2,3", "skip = [3]", "0:n=1 2:n=3"),
        ("time,n\n2023-07-19,09:00:00,1\n2023-07-19,09:00:01,2", "columns = ['date', 'time', 'n']", "0:n=1 1:n=2"),
    ] {
        let (refusal, key) = (load(log, "").err().unwrap_or_default(), keys.split(' ').next().unwrap());
        assert!(refusal.contains(&format!("{key} = ")), "{log}\n{refusal}");
        check([(log, keys, expected)], all);
    }
}

#[test]
fn a_guess_draws_a_warning_with_its_key() {
    for (log, key) in [
        ("time,n\n3,1\n1004,2\n2006,3", "unit"),
        ("time,n\n0,1\n60000,2", "unit"),
        ("time,n\n1200,1\n1250,2", "unit"),
        ("time,n\n123559,1\n123600,2", "format"),
        ("Time (jiffies),n\n0,1\n1,2", "unit"),
        ("time,n\n0,1\n1,-999\n2,3", "missing"),
        ("time,n\n0,1\n1,2\n2,3\n0,4", "backwards"),
        ("time,n\n2023-07-19 09:00 IST,1", "zone"),
        ("time,n\n0,1\nLow battery\n2,3", "skip"),
        ("09:00:00 pos: 12,34", "decimal"),
    ] {
        let warnings = load(log, "").unwrap().warnings;
        assert!(
            warnings.iter().flat_map(|it| &it.hint).any(|hint| hint.contains(&format!("{key} = "))),
            "{log}\n{warnings:?}"
        );
    }
}

#[test]
fn a_comma_between_labelled_digits_is_settled_by_the_decimal_mark() {
    let log = "09:00:00 pos: 12,34 n: 1\n09:00:01 pos: -7,250 n: 2\n09:00:02 n: 3";
    assert_eq!(all(log, "decimal = '.'"), "0:pos=12 0:pos_2=34 0:n=1 1:pos=-7 1:pos_2=250 1:n=2 2:n=3");
    assert_eq!(all(log, "decimal = ','"), "0:pos=12.34 0:n=1 1:pos=-7.25 1:n=2 2:n=3");
    for (log, keys) in [(log, "decimal = '.'"), (log, "decimal = ','"), ("09:00:00 temp: 21,5 C", "")] {
        assert_eq!(load(log, keys).unwrap().warnings, [], "{log}\n{keys}");
    }
}

#[test]
fn zones_set_the_wall_clock_and_the_hour_that_repeats() {
    let start = |log: &str, keys: &str| load(log, keys).unwrap().start_millis / 1000;
    assert_eq!(start("\"Date Time, GMT-05:00\",n\n07/19/23 04:00:00 AM,1", ""), 1_689_757_200);
    assert_eq!(start("time,n\n2023-07-19 11:00,1", "zone = 'Europe/Berlin'"), 1_689_757_200);
    assert_eq!(start("time,n\n2023-07-19 17:00 CST,1", "zone = '+08:00'"), 1_689_757_200);
    let autumn = "time,n\n2023-10-29 01:00,1\n2023-10-29 02:00,2\n2023-10-29 02:00,3\n2023-10-29 03:00,4";
    assert_eq!(all(autumn, "zone = 'Europe/Berlin'"), "0:n=1 3600:n=2 7200:n=3 10800:n=4");
}

#[test]
fn no_cut_or_damaged_log_panics() {
    let logs = [
        "#YY MM DD hh\n2023 07 19 é10\n",
        "09:00:00.0 -> a: 1 °C é=\"x\"\n[9:00] b=2,5 é\n",
        "Date;Time;é\n19/07/23;1é.00;7\n;0930;\"8\n",
        "a b (c\n2023-07-19 09:00 UTC+ Ünï [x\n",
    ];
    for log in logs {
        for (at, _) in log.char_indices().step_by(4) {
            for keys in
                ["", "every = '1s'", "columns = []", "time = ['a', 'b']\ncolumns = ['a', 'b', 'c', 'd']\nby = 'c'"]
            {
                for part in [&log[..at], &log[at..]] {
                    assert!(load(part, keys).err().is_none_or(|why| why.len() > 20), "{part}");
                }
            }
        }
    }
}

#[test]
fn a_preview_shows_what_its_keys_change() {
    use crate::{Preview, editor::set_recording_key};
    let files = [SourceFile::new("main.ini", ""), SourceFile::new("log.csv", "0,1\n500,9\n1000,5")];
    let set = |text: &str, key, value| {
        milieu_base::syntax::edit::apply(text, &set_recording_key(text, "log.csv", key, value)).unwrap()
    };
    let bare = "[[recording]]\nfile = 'log.csv'\n";
    let refused = Preview::of(bare, &files, "log.csv");
    assert!(refused.problems[0].is_fatal() && refused.rows[1] == ["500", "9"]);

    let settled = set(&set(&set(bare, "unit", "h"), "columns", "time, lux"), "unit", "ms");
    let Preview { timing, duration, sensors, problems, .. } = Preview::of(&settled, &files, "log.csv");
    assert_eq!((&*timing, duration, problems), ("Elapsed time, in ms", Time::from_millis(1000), Vec::new()));
    assert_eq!((&*sensors[0].name, &sensors[0].plot[..]), ("lux", &[[0.0, 0.0], [0.5, 1.0], [1.0, 0.5]][..]));
    assert_eq!(set(&set(&settled, "unit", ""), "columns", ""), bare);
}

#[test]
fn a_slip_in_a_scenario_comes_with_its_fix() {
    let files = [SourceFile::new("main.ini", ""), SourceFile::new("log.csv", "time,temp\n0,1")];
    let sound = "```toml\nuntil = '1s'\nseed = 3\nscene.kind = 'robot'\n[[recording]]\nfile = 'log.csv'\ntext = ['temp']\n[[goal]]\nat_end = 'lines > 0'\n```";
    assert!(Scenario::read(sound, &files).is_ok());
    for (right, wrong) in [
        ("until", "untill"),
        ("3", "'3'"),
        ("robot", "robto"),
        ("log.csv", "lag.csv"),
        ("temp", "tmep"),
        ("lines", "lnes"),
    ] {
        let text = sound.replace(right, wrong);
        let (_, patch) = Scenario::read(&text, &files).err().and_then(|finding| finding.patch(&text)).expect(wrong);
        assert_eq!(milieu_base::syntax::edit::apply(&text, &patch).as_deref(), Some(sound));
    }
}
