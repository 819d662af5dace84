//! The translations. That GIPL agrees on random programs is tested beside the machine.

use crate::*;
use milieu_base::Language;

const PROGRAM: &str = "\
// Comments stay.
<odd, prev n, (n asa n > 2) + first n, slow>
where
  dimension d;
  n = 1 fby n + 1;
  odd = n wvr n % 2 == 1;
  slow = n upon gate(n);
  gate(x) = next.d <false, x > 1> d;
end
";

#[test]
fn formats() {
    let [gipl, dot] = ["gipl", "dot"].map(|format| Lucx.export(&files(PROGRAM), &Setup::default(), format).unwrap());
    assert_eq!(stream(&gipl, 4), "<1, nil, 4, 1> <3, 1, 4, 1> <5, 2, 4, 2> <7, 3, 4, 3>");
    assert_eq!(stream(&gipl, 4), stream(PROGRAM, 4));
    insta::assert_snapshot!(gipl + "\n" + &dot);
}

#[test]
fn a_long_run_of_fby_does_not_nest() {
    let source = format!("({}7) @.time 999", "0 fby ".repeat(999));
    assert_eq!(value(&Lucx.export(&files(&source), &Setup::default(), "gipl").unwrap()), "7");
}
