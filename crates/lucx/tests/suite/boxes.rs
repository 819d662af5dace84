//! The solver.

use crate::*;

const HELPERS: &str = "
    digit(n) = 0 <= n && n <= 9;
    prime(n) = n > 1 && from(2) where from(k) = k * k > n || n % k != 0 && from(k + 1); end;
    fact(n) = if n == 0 then 1 else n * fact(n - 1);
    limit = 3;";

#[test]
fn bounds_are_found() {
    check(
        HELPERS,
        "
        #.X @ Box[X | X * X = 49] ⟹ {7}
        #.X @ Box[X | X * X * X <= 30] ⟹ {0, 1, 2, 3}
        #.X @ Box[X | 2 ^ X < 10] ⟹ {0, 1, 2, 3}
        #.X @ Box[X | X * X = 1000000000000] ⟹ {1000000}
        #.X @ Box[X | X * X - 5 * X + 6 = 0] ⟹ {2, 3}
        #.X @ Box[X | (X - 1) ^ 2 < 2 * X] ⟹ {1, 2, 3}
        #.X @ Box[X | 2 * X < X + 3] ⟹ {0, 1, 2}
        #.X @ Box[X, Y | X * Y = 12] ⟹ {1, 2, 3, 4, 6, 12}
        #.X @ Box[X | X > 0 && 12 % X = 0] ⟹ {1, 2, 3, 4, 6, 12}
        #.X @ Box[X | abs(X - 5) <= 1 || X = 9] ⟹ {4, 5, 6, 9}
        #.X @ Box[X | !(X >= limit)] ⟹ {0, 1, 2}
        #.X @ Box[X | #.X div 2 = 2] ⟹ {4, 5}
        #.X @ Box[X | sqrt(X) < 1.5] ⟹ {0, 1, 2}
        #.X @ Box[X | if X < 2 then true else X = 5] ⟹ {0, 1, 5}
        #.X @ Box[X | digit(X) && X > 7] ⟹ {8, 9}
        size(Box[X, Y | max(X, Y) <= 3]) ⟹ 16
        Box[F, S | F = 3 * S && F + 12 = 2 * (S + 12)] ⟹ {[F: 36, S: 12]}
        Box[X, Y | X < Y && Y < X] ⟹ {}
        Box[X | X + 3 = 1] ⟹ {}
        Box[X | false] ⟹ {}
        ",
    );
}

#[test]
fn any_expression_may_be_a_condition() {
    check(
        HELPERS,
        "
        #.X @ Box[X | prime(X) && X < 20] ⟹ {2, 3, 5, 7, 11, 13, 17, 19}
        #.Y @ Box[X, Y | X < 6 && Y = fact(X)] ⟹ {1, 2, 6, 24, 120}
        #.X @ Box[X | X < 9 && (n @.time X) % 4 = 0] where n = 2 fby n + 2; end ⟹ {1, 3, 5, 7}
        (#.X @ Box[X | X < #.time && prime(X + #.time)]) @.time 4 ⟹ {1, 3}
        (#.X @ (Box[X | X < 9 && prime(X + #.time)] @.time 4)) @.time 1 ⟹ {1, 3, 7}
        #.X @ Box[X | X in (#.P @ Box[P | P < 8 && prime(P)])] ⟹ {2, 3, 5, 7}
        #.X @ Box[X | X < 9 && size(Box[D | 0 < D <= X && X % D = 0]) = 2] ⟹ {2, 3, 5, 7}
        #.X @ Box[X | X < 4 && X != 0 && 6 / X > 2] ⟹ {1, 2}
        #.X @ Box[X | X < 3 && (X < 5 || 1 / 0 = 1)] ⟹ {0, 1, 2}
        size(Box[A, B, C | A < 3 && B < 3 && C < 3 && size({A, B, C}) = 3]) ⟹ 6
        below.X(2) where below.d(n) = Box[d | d < n]; dimension X; end ⟹ {[X: 0], [X: 1]}
        ",
    );
}

#[test]
fn a_dimension_may_list_its_values() {
    check(
        "",
        r#"
        #.X @ Box[X | X in {-2, 0.5, 3} && X < 1] ⟹ {-2, 0.5}
        #.X @ Box[X | X in {-1} || X < 2] ⟹ {-1, 0, 1}
        Box[A, B | A in {"r", "g"} && B ∈ {"r", "g"} && A != B] ⟹ {[A: "g", B: "r"], [A: "r", B: "g"]}
        #.X @ Box[X, Y | <X, Y> in {<1, "a">, <2, "b">} && Y != "a"] ⟹ {2}
        #.F @ Box[F | F in {[at: 9], [at: 15]} && #.at @ F > 12] ⟹ {[at: 15]}
        #.X @ Box[X, Y | Y < 2 && X in {Y, Y + 10}] ⟹ {0, 1, 10, 11}
        "#,
    );
}

#[test]
fn a_box_stays_symbolic() {
    check(
        "above = Box[X, Y | Y > X]; small = Box[X | X < 2];",
        "
        above ⊠ Box[Y | Y < 2] ⟹ {[X: 0, Y: 1]}
        (above ⊠ small) ↓ {X} ⟹ {[X: 0], [X: 1]}
        above ⊡ small ⟹ {[X: 0], [X: 1]}
        ((above ⊠ Box[Y | Y = 2]) ↑ {Y}) ⊠ Box[Y | Y = 0] ⟹ {[X: 0, Y: 0], [X: 1, Y: 0]}
        above ⊠ {[Y: 1, Z: 5], [Y: 0, Z: 6]} ⟹ {[X: 0, Y: 1, Z: 5]}
        small ⊠ {[X: 1], [Z: 2]} ⟹ {[X: 1]}
        (small ⊞ Box[X | X > 8]) ⊠ Box[X | X < 10] ⟹ {[X: 0], [X: 1], [X: 9]}
        <[X: 5, Y: 99] in above, [X: 5, Y: 1] in above, [X: 5] in above, [X: -1] in small> ⟹ <true, false, false, false>
        <dim(above), tag(small), small == {[X: 0], [X: 1]}, small ⊕ [Z: 1]>
            ⟹ <{X, Y}, {0, 1}, true, {[X: 0, Z: 1], [X: 1, Z: 1]}>
        [content: small] ⟹ [content: {[X: 0], [X: 1]}]
        size((#.content @ [content: above]) ⊠ Box[Y | Y < 4]) ⟹ 6
        ",
    );
}

#[test]
fn puzzles_are_pruned_and_not_filtered() {
    let queens = "size(Box[A, B, C, D, E, F, G, H | safe(<A, B, C, D, E, F, G, H>, 0, 1)]) where
        safe(q, i, j) = if i == 8 then true else select(i, q) < 8
            && (j == 8 || apart(select(i, q), select(j, q), j - i) && safe(q, i, j + 1))
            && (j > i + 1 || safe(q, i + 1, i + 2));
        apart(a, b, n) = a != b && abs(a - b) != n; end";
    let money = "Box[S, E, N, D, M, O, R, Y | max(S, E, N, D, M, O, R, Y) < 10 && S > 0 && M > 0
        && distinct(S, E, N, D, M, O, R, Y) && word(S, E, N, D) + word(M, O, R, E) = 10 * word(M, O, N, E) + Y]
        where word(a, b, c, d) = 1000 * a + 100 * b + 10 * c + d; end";
    for (source, expected) in [(queens, "92\n"), (money, "{[D: 7, E: 5, M: 1, N: 6, O: 0, R: 8, S: 9, Y: 2]}\n")] {
        let ran = play(source, &Setup::default());
        assert_eq!(ran.host.output, expected, "{:?}", ran.diagnostics);
        assert!(ran.steps < 3_000, "{} steps", ran.steps);
    }
}
