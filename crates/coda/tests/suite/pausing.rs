//! Many steps at once must leave the machine where single steps do.

use crate::run;
use milieu_base::testing::Recorder;
use milieu_base::view::Ask;
use milieu_base::{Context, Machine, Progress, Time};
use std::collections::BTreeMap;

/// Between them, these use each construct that is evaluated directly, and each way in which that stops.
const PROGRAMS: [(&str, &str); 11] = [
    (
        "type p = { x : float; mutable n : int }
        let grid = Array.make_matrix 3 3 1 and total = ref 0 and p = { x = 0.5; n = 0 }
        let () = for i = 0 to 2 do
          let j = ref 0 in
          while !j < 3 && not (grid.(i).(!j) > 5) do
            grid.(i).(!j) <- i * !j + (let k = i + 1 in k * k); total := !total + grid.(i).(!j); incr j; p.n <- p.n + 1
          done done;
          print (!total, { p with x = p.x *. 2. +. 1 }, max 1.5 (p.x), min [2] [1], string_of_int p.n ^ \"!\", -0. = 0.);
          print (try grid.(3) <- [||]; 1 with _ -> 0); p.x <- 1.",
        "0\n",
    ),
    (
        "let add a (b, _) () c = a + b + c
        let pick k = let base = k * 2 in if k > 0 then add base else fun (b, _) () c -> b - c
        let twice f x = f (f x) let part = add 1 (2, 0)
        let size = function [] | [_] -> 0 | (a, b) :: _ when a < b -> 1 | (b, 0) :: (a, _) :: _ | (a, b) :: _ -> a - b
        let () = print (pick 2 (let z = 3 in (z, z)) () (match [4] with [w] -> w + 1 | _ -> 0), pick 0 (9, 0) () 1,
          twice (part ()) 1, twice twice succ 0, map size [[]; [(1, 2); (0, 0)]; [(5, 0); (7, 1)]; [(5, 1); (0, 0)]])",
        "(12, 8, 7, 4, [0; 1; 2; 4])\n",
    ),
    (
        "let xs = List.init 12 (fun i -> i * 5 mod 7)
        let () = print (List.fold_left (fun s x -> if x = 3 then (print x; s) else s + x) 0 (List.sort (fun a b -> b - a) xs),
          List.fold_left2 (fun s a b -> s + a * b) 0 xs xs, List.mapi (fun i -> let k = i in fun x -> k + x) [1; 2]);
        List.filter (fun x -> x + 1) xs",
        "(30, 162, [1; 3])\n",
    ),
    (
        "type t = { a : int; mutable b : int }
        let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
        let rec zip a b = match a, b with x :: s, y :: t when x < y + 1 && not (x = 9) -> (x, y) :: zip s t | _ -> []
        let r = { a = 1; b = 2 } and cell = ref 0.5
        let () = for i = 1 to 40 do r.b <- r.a + fib 3; cell := !cell *. 1.01 done; print (zip [1; 2] [2; 1], r, fib 9);
        print (try List.fold_left (fun s x -> s + 6 / x) 0 [3; 0] with _ -> -1); 1 + (2 * true)",
        "-1\n",
    ),
    (
        "type tree = Leaf | Node of tree * int * tree
        let rec grow n = if n = 0 then Leaf else Node (grow (n - 1), n * n, grow (n / 2))
        let rec sum = function Leaf -> 0 | Node (l, x, r) -> sum l + x + sum r
        let swap (a, b) = (b, a) let first _ () = 1
        let (p, q) = swap (sum (grow 4), [first 0 (); 1 + 1; (print 7; 3); 2 * 2])
        let wide = (1, 2, 3, 4, 5, 6, 7, 8, 4 + 5) and a = [|1 + 1; 3|]
        let () = print (p, q, wide, a.(0) + Array.length a, 6 land 3, hd p + abs (0 - 2), fst (\"a\" < \"b\", ()));
        print (1.5 +. 2., 1 + 0.5, 1 +. 2, p = [1], \"a\" ^ \"b\", min 1 2, String.sub \"abc\" 1 1, (+) 1 2, p @ p)",
        "(3.5, 1.5, 3.0, false, \"ab\", 1, \"b\", 3, [1; 2; 3; 4; 1; 2; 3; 4])\n",
    ),
    ("let rec upto n = if n = 0 then [] else n :: upto (n - 1) in length (upto 150)", "150\n"),
    (
        "context { on_air. } let add n = (x) { <- on_air, x > 1 . x + n  <- true . retract(on_air); 0 } in
        dlet ~k = 2 * 3 when true in let v = add 1 in [#v(1 + 1); ~k + 1; #v(0); #(v ++ v, 5)]",
        "[3; 7; 0; 0]\n",
    ),
    (
        "let attempt f = try f () with _ -> 0 in
        print (map attempt [(fun () -> 1 + hd []); (fun () -> let [x] = [1; 2] in x); (fun () -> (fun [] -> 1) [2]);
          (fun () -> match 1 + 1 with 1 -> 1); (fun () -> [|1|].(1)); (fun () -> 1 mod 0); (fun () -> 1. /. 0.)]);
        max_int * 4",
        "[0; 0; 0; 0; 0; 0; 0]\n",
    ),
    ("type t = { a : int } let f x = x.a let () = print (f { a = 1 + 1 }); (1, f (2 + 2))", "2\n"),
    ("print 1; let (a, b) = 1 + 1 in a", "1\n"),
    ("print (1 + 1); if 1 + 2 then 1 else 2", "2\n"),
];

/// All that can be seen at each pause, by its step.
fn pauses(program: &str, first: u64, slice: u64) -> BTreeMap<(u64, bool), (String, String)> {
    let mut machine: Box<dyn Machine> = run(program, 0).machine.expect(program);
    let (mut host, mut steps, mut now, mut seen) = (Recorder::default(), 0, Time::ZERO, BTreeMap::new());
    loop {
        let step_bound = steps + if steps == 0 { first } else { slice };
        let mut cx = Context { now, steps, step_bound, time_bound: Time::MAX, noting: false, host: &mut host };
        let result = machine.run(&mut cx);
        (steps, now) = (cx.steps, cx.now);
        let is_over = !matches!(result, Ok(Progress::Stepped));
        let shown =
            (now, machine.explain(), machine.place(), machine.weight(), machine.live(&Ask::new()), result.err());
        seen.insert((steps, is_over), (format!("{shown:?}"), host.output.clone()));
        if is_over {
            return seen;
        }
    }
}

#[test]
fn a_run_is_the_same_wherever_it_pauses() {
    for (program, ending) in PROGRAMS {
        let single = pauses(program, 1, 1);
        let (_, printed) = single.values().last().expect("it ends");
        assert!(printed.ends_with(ending), "{program}: {printed}");
        for (first, slice) in [(2, 2), (3, 2), (3, 3), (4, 3), (5, 3), (7, 7), (100, 100), (400, 400), (5000, 5000)] {
            let sliced = pauses(program, first, slice);
            assert_eq!(sliced.last_key_value(), single.last_key_value(), "{program}");
            sliced.iter().for_each(|(step, seen)| assert_eq!(Some(seen), single.get(step), "{program}: {step:?}"));
        }
    }
}
