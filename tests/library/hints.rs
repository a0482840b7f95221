//! Following a hint of the parser gives the answer to the problem that was meant.

use std::fs;
use std::path::Path;

use dvsf::Solver;
use dvsf::text::{NonlinearProblem, Options, Problem};

/// Each line is `text => words of the hint => the text once that is followed => its degrees of freedom`.
///
/// ` | ` is a line break, and ` --set ` starts a value. A corrected text of `+` is the same text after the line that
/// the words quote. With `symbols` the answer is the nc-rank, and with `root` the order at 0.
const HINTS: &str = r"
 => write a matrix such as `[[s, 1], [1, s]]`, or equations such as `x' = -x` => x' = -x => 1
s^2 + 1 => write a matrix like `[[s, 1], [1, s]]`, or equations like => [[s^2 + 1]] => 2
2 2 2 | 1 1 5 | 2 2 7 => if this is a Matrix Market file, begin it with its => %%MatrixMarket matrix coordinate real general | 2 2 2 | 1 1 5 | 2 2 7 => 0
field: Q => write them after `matrix:` or `equations:` => field: Q | matrix: [[s]] => 1
feild: GF(2) | [[2*s + 1]] => did you mean `field`? => field: GF(2) | [[2*s + 1]] => 0
ring: GF(2) | [[2*s + 1]] => the keys are field, => field: GF(2) | [[2*s + 1]] => 0
field GF(2) | [[2*s + 1]] => write `field:` => field: GF(2) | [[2*s + 1]] => 0
field: GF(2) | field: GF(2) | [[s]] => keep one line => field: GF(2) | [[s]] => 1
[[2*s + 1]] | field: GF(2) => move it above them => field: GF(2) | [[2*s + 1]] => 0
x' = a*x | let a = 2 => move it above them, and above `matrix:` or `equations:` => let a = 2 | x' = a*x => 1
let a(t) = t | x' = a*x => write the name of an abbreviation with no argument => let a = t | x' = a*x => 1
symbols: a | unknowns: x | equations: | a*x' = x => if they commute, list them under `parameters:` => parameters: a | unknowns: x | equations: | a*x' = x => 1
field: R | [[s]] => write `Q`, `GF(p)` => field: Q | [[s]] => 1
field: GF(4) | [[2*s + 1]] => for a prime power, adjoin a root of an irreducible polynomial, as in `GF(2)[a]/(a^2+a+1)` => field: GF(2)[a]/(a^2+a+1) | [[2*s + 1]] => 0
operator: diff(t) | [[D*t - t*D]] => put its name first, as in `D = diff(t)` => operator: D = diff(t) | [[D*t - t*D]] => 0
operator: D = dif(t) | [[D]] => did you mean `diff`? => operator: D = diff(t) | [[D]] => 1
operator: D = partial(t) | [[D]] => the rules are diff, euler => operator: D = diff(t) | [[D]] => 1
functions: sin | x' = sin(t)*x => use it without declaring it, or choose another name => x' = sin(t)*x => 1
parameters: x | unknowns: x | x' = 0 => rename one of the two => parameters: a | unknowns: x | x' = 0 => 1
parameters: alpha | [[alpha*s + 1]] --set alhpa=0 => did you mean `alpha`? => parameters: alpha | [[alpha*s + 1]] --set alpha=0 => 0
[[b*s + 1]] --set b=0 => only a name under `parameters:` can be set => parameters: b | [[b*s + 1]] --set b=0 => 0
parameters: R = 4.7k | (R - 4700)*x' = x => write a plain number such as `4.7e3`, or `*` for a product => parameters: R = 4.7e3 | (R - 4700)*x' = x => 0
[[s, 1], [1]] => give every row the same length, with 0 for an empty entry => [[s, 1], [1, 0]] => 0
[[s, 1], [1, s] => or check that the file was not cut short => [[s, 1], [1, s]] => 2
matrix(GF(2), [[2*s + 1]]) => give the rows alone, and the ring under `field:` and `operator:` => field: GF(2) | [[2*s + 1]] => 0
[1, | s; | s, | 1] => end every row with `;`, or none => [1; | s; | s; | 1] => 0
[s, s -1] => put a comma before it, or a space after it => [s, s - 1] => free
[[1 s], [s, 1]] => write `*` for a product, or `,` between entries => [[1, s], [s, 1]] => 2
x' = x 2 => write `*` for a product => x' = x*2 => 1
[[1/2s - s/2 + 1]] => write `(1/2)*t` or `1/(2*t)` => [[(1/2)*s - s/2 + 1]] => 0
unknowns: e1 | e1' = 2e1' => write `2*e1` or `2e+1` => unknowns: e1 | e1' = 2*e1' => 1
parameters: e | [[(2e-1 - 0.2)*s + 1]] => write `2*e-1` or `2.0e-1` => parameters: e | [[(2.0e-1 - 0.2)*s + 1]] => 0
parameters: a | x' = a(t)*x => write `*` for a product, or list it under `functions:` if it varies => functions: a | x' = a(t)*x => 1
x' = 3 // 2 => write `#` for a comment, or `/` for a division => x' = 3 / 2 => 1
unknowns: x | x' = 0,5*x' => write a decimal point, not a comma => unknowns: x | x' = 0.5*x' => 1
unknowns: x, y | x' + y' | + x = 0 | x = -y => add `= 0`, or end a line with `+` or `-` to go on in the next => unknowns: x, y | x' + y' + | x = 0 | x = -y => 0
m*x'' + k*x = u(t) => if these roles are right, and the parameters are constant, begin with `unknowns: x; functions: u; parameters: m, k;` => + => 2
x' = y => if these roles are right => unknowns: x, y | x' = y => free
a + b = c => list them first under `unknowns:`, any constants under `parameters:`, and any inputs under `functions:` => unknowns: a; parameters: b; functions: c | a + b = c => 0
u + x*v = 0 | u' + x*v' = 0 => if `x` is the independent variable, add `operator: D = diff(x)` => + => 0
x' = k*x | y' = x | y = 0 => every undeclared name was taken for an unknown, so move any constants, with their values, to `parameters:` => parameters: k; unknowns: x, y | x' = k*x | y' = x | y = 0 => 0
xdot = -x(t) => if `xdot` is a derivative, write `x'` => x' = -x(t) => 1
ty' + y = 0 => if `ty` is a product, write `t*y` => t*y' + y = 0 => 1
(D^2 + 1)y = 0 => if `D` is d/dt, add `operator: D = diff(t)` => + => 2
Eq(Derivative(x(t), t), I*x(t)) => if `I` is the imaginary unit, add `field: Q(i)` => + => 1
Ldi/dt + i(t) = 0 => if `dt` is part of a derivative, write that with primes => L*i'(t) + i(t) = 0 => 1
a_(n+2) = a_n => write an index as an argument => a(n+2) = a(n) => 2
x' = sin t => put the argument of a function in brackets, as in `sin(t)` => x' = sin(t) => 1
y^(4) + y = 0 => if it is a derivative, write `der(y, 4)` => der(y, 4) + y = 0 => 4
v := diff(x(t), t); diff(v, t) = x(t); => for an equation write `=`, and for an abbreviation write a `let` above the equations => let v = diff(x(t), t) | diff(v, t) = x(t); => 2
x' = [1 -1]*x => write one equation for each component => x1' = x1 - x2; x2' = 0 => 2
x' = x'  (2) => put `#` before the number of an equation, or `*` before a factor => x' = x'  # (2) => free
DSolve[{x'[t] == x[t], x[0] == 1}, x, t] => paste its equations alone, without initial conditions => {x'[t] == x[t]} => 1
<<s, 0>|<0, s>> => write its rows => [[s, 0], [0, s]] => 2
var y; model; diff(y) = y; end; => write it out, as in `y - y(-1)` => var y; model; y - y(-1) = y; end; => 0
var y; parameters a; a = 1; a = 0; model; y = a*y(-1); end; => keep one value for each parameter => var y; parameters a; a = 0; model; y = a*y(-1); end; => 0
var y; parameters a; a = sqrt(2); model; y = a*y(-1); end; => declare every name in the file, and give each parameter a plain number or no value => var y; parameters a; model; y = a*y(-1); end; => 1
var y; model; [relax='b'] y = y(-1); [bind='b'] y = 0; end; => keep the equations of one regime, without their tags => var y; model; y = y(-1); end; => 1
unknowns: x | x' = -sin(x) => linearise the system about a solution first => unknowns: x | x' = -x => 1
x'' = x | x(0) = 1 => leave out initial and boundary conditions => x'' = x => 2
unknowns: X | s*X(s) - x(0) = X(s) => leave out initial values, which do not change the count => unknowns: X | s*X(s) = X(s) => 1
unknowns: omega | omgea' = omega => did you mean `omega`? => unknowns: omega | omega' = omega => 1
unknowns: x | xddot = x => for a derivative write `x''` => unknowns: x | x'' = x => 2
unknowns: x; parameters: a | x' = ax' => for a product write `a*x` => unknowns: x; parameters: a | x' = a*x' => 1
unknowns: x | x' = e^-2t*x => for a power of Euler's number write `exp(...)` => unknowns: x | x' = exp(-2t)*x => 1
[[j*s, s], [s, 1 - j*s]] => if it is the imaginary unit, add `field: Q(i)` => + => 1
[[I*s, s], [s, 1 - I*s]] => if it is the imaginary unit, add `field: Q(i)` => + => 1
unknowns: x | x' + s*x = 0 => if it is the variable of the Laplace transform, add `operator: s` => + => 1
unknowns: X | z^2*X = z*X => if it is the variable of the z-transform, write each unknown with it, as in `X(z)` => unknowns: X | z^2*X(z) = z*X(z) => 1
unknowns: x | D*t*x = t*D*x => if it is d/dt, add `operator: D = diff(t)` => + => 0
unknowns: x | S^2*x = S*x => if it is the shift, add `operator: S = shift(t)` => + => 1
unknowns: u, v | u + r*v = 0 | u' + r*v' = 0 => if it is the independent variable, add `operator: D = diff(r)` => + => 0
unknowns: x | k*x' = x => if it is a constant, list it under `parameters:`, or else under `unknowns:` or `functions:` => unknowns: x; parameters: k | k*x' = x => 1
unknowns: x, y | x + g(t)*y = 0 | x' + g(t)*y' = 0 => list it under `unknowns:`, or under `functions:` if it is an unspecified input or coefficient => unknowns: x, y; functions: g | x + g(t)*y = 0 | x' + g(t)*y' = 0 => 0
operator: D = diff(t) | [[D*g(t) - g(t)*D]] => if it is an unspecified function, list it under `functions:` => operator: D = diff(t); functions: g | [[D*g(t) - g(t)*D]] => 0
[[a(2*s + 1)]] => if it is a constant factor, write `*` after it and list it under `parameters:` => parameters: a | [[a*(2*s + 1)]] => 1
symbols: x | [[x*a - a*x]] => if it is a constant that commutes, list it under `parameters:`, or else under `symbols:` => symbols: x; parameters: a | [[x*a - a*x]] => 0
[[1, t], [D, t*D]] => if `D` is d/dt, add `operator: D = diff(t)` => + => 0
[[1, time], [s, time*s]] => if `s` is d/dtime, add `operator: s = diff(time)` => + => 0
[[1, n], [S, n*S]] => if `S` shifts n by 1, add `operator: S = shift(n)` => + => 0
[[x^2, 1], [1, x]] => if it is the variable of the polynomials, add `operator: x` => + => 3
unknowns: x | gamma*x' = x => give it one in brackets or, if it is a constant, list it under `parameters:` => unknowns: x; parameters: gamma | gamma*x' = x => 1
operator: s | unknowns: x | s*t*x = t*s*x => say what the operator does, with `operator: s = diff(t)` or `operator: s = shift(n)` => operator: s = diff(t) | unknowns: x | s*t*x = t*s*x => 0
unknowns: X; functions: H | H(s)*X(s) = 1 => write the function out => unknowns: X | (s^2 + 1)*X(s) = 1 => 2
operator: D = diff(t) | [[D(t)]] => write `*` for the product, or write the image out => operator: D = diff(t) | [[D*(t)]] => 1
operator: S = shift(t) | unknowns: x | x' = x => derivatives need `diff` or `euler`, and do not mix with shifts => operator: S = diff(t) | unknowns: x | x' = x => 1
operator: D = diff(t) | [[(t*D)']] => put primes on coefficients only => operator: D = diff(t) | [[t'*D]] => 1
unknowns: x | x' = x(t - 1) => derivatives do not mix with delays or shifts, so the argument must be `t` alone => unknowns: x | x' = x(t) => 1
unknowns: x | x(n+1) = x(2n) => write `n` plus or minus a whole number => unknowns: x | x(n+1) = x(n - 2) => 3
operator: S = qshift(t, 2) | unknowns: x | x(3t) = x(t) => write `t` times a power of q => operator: S = qshift(t, 2) | unknowns: x | x(4t) = x(t) => 2
operator: q | unknowns: x | x(n+1) = x(n) => for shifted arguments write `operator: q = shift(n)` => operator: q = shift(n) | unknowns: x | x(n+1) = x(n) => 1
operator: X = difference(n) | unknowns: x | x(n-1) = x(n) => use `shift` or `qshift`, or shift the whole equation forward => operator: X = difference(n) | unknowns: x | x(n) = x(n+1) => 1
(tan(t)*cos(t) - sin(t))*x' = x => write it with `sin` and `cos` => (sin(t)/cos(t)*cos(t) - sin(t))*x' = x => 0
(2*cosh(t) - exp(t) - exp(-t))*x' = x => write it with `exp` => (2*(exp(t) + exp(-t))/2 - exp(t) - exp(-t))*x' = x => 0
(sqrt(3)^2 - 3)*x' = x => unless it is rational, add `field: Q[r]/(r^2 - 3)`, and write `r` for it => field: Q[r]/(r^2 - 3) | (r^2 - 3)*x' = x => 0
heaviside(t)*x' = x => write it out for one interval on which it is smooth => 0*x' = x => 0
log(t)*x' = x => if no identity ties it or its derivatives to another coefficient, put a name from => functions: f | f*x' = x => 1
unknowns: V | V + V/s = 1 => multiply the equation through by it => unknowns: V | s*V + V = s => 1
operator: S = shift(n) | [[S/(S + 1)]] => only a power of the operator has an inverse => operator: S = shift(n) | [[(S + 1)/S]] => 1
operator: D = diff(t) | [[1 + 1/D]] => only a commuting operator, or a power of a shift, can divide => operator: D = diff(t) | [[D + 1]] => 1
field: H | x' = x*i => write an operator or a quaternion on the left => field: H | x' = i*x => 1
operator: P = root(t, 2) | [[P*(1/t)]] --unbounded => give a bound on the powers => operator: P = root(t, 2) | [[P*(1/t)]] => 1
[[9^99999999*s]] => lower its powers, or write it out => [[9^9*s]] => 1
\dot x = x => write it as plain text, such as => x' = x => 1
model M | parameter Real k; | equation | k*der(x) = time; | end M; => copy the equations of the flattened model, in which `der(x)` and `time` are read => parameters: k | k*der(x) = time; => 1
syms x(t) | diff(x) == x => run it, and paste the equations or the matrix that it prints => ans(t) = | diff(x(t), t) == x(t) => 1
var y; | @#define L = 2 | model; y = y(-@{L}); end; => expand it with Dynare's `savemacro` option => var y; | model; y = y(-2); end; => 2
[[1, ..., 0]] => print the whole matrix, or save it in Matrix Market format => [[1, 0, 0]] => free
%%MatrixMarket matrix coordinate real symmetric | 2 2 2 | 1 2 1 | 2 1 1 => write `general` in the banner => %%MatrixMarket matrix coordinate real general | 2 2 2 | 1 2 1 | 2 1 1 => 0
%%MatrixMarket matrix coordinate real general | 2 2 1 | 1 1 1 | 2 2 1 => correct the line of sizes => %%MatrixMarket matrix coordinate real general | 2 2 2 | 1 1 1 | 2 2 1 => 0
%%MatrixMarket matrix coordinate real general | 2 2 2 | 1 1 1 => check that the file was not cut short => %%MatrixMarket matrix coordinate real general | 2 2 2 | 1 1 1 | 2 2 1 => 0
%%MatrixMarket matrix sparse real general | 1 1 1 | 1 1 1 => write one of: coordinate, array => %%MatrixMarket matrix coordinate real general | 1 1 1 | 1 1 1 => 0
%%MatrixMarket matrix coordinate real general | 1 1 1 | 1 1 0 1 => check that the banner describes the file => %%MatrixMarket matrix coordinate complex general | 1 1 1 | 1 1 0 1 => 0
%%MatrixMarket matrix coordinate real general | 1 1 1 | 1 1 0,5 => write a decimal point, and no commas => %%MatrixMarket matrix coordinate real general | 1 1 1 | 1 1 0.5 => 0
";

fn read(text: &str) -> Result<Problem, dvsf::text::Error> {
    let text = text.replace(" | ", "\n");
    let mut options = Options::default();
    options.bound = (!text.ends_with("--unbounded")).then_some(4);
    let mut parts = text.trim_end_matches("--unbounded").split(" --set ");
    let text = parts.next().unwrap();
    options.values = parts.map(str::to_owned).collect();
    Problem::parse(text, &options)
}

fn answer(problem: &Problem) -> String {
    let solver = Solver::new().seed(1);
    let mut at_zero = dvsf::DetQuery::default();
    (at_zero.at, at_zero.bound) = (Some("0".into()), Some(4));
    match solver.dof(problem) {
        Ok(found) => found.value.dof.map_or("free".to_owned(), |dof| dof.to_string()),
        Err(_) if problem.symbolic().is_some() => {
            solver.ncrank(problem).unwrap().value.nc_rank().unwrap().to_string()
        }
        Err(_) => solver.det_with(problem, &at_zero).unwrap().value.finite().unwrap().to_string(),
    }
}

fn cases() -> impl Iterator<Item = [&'static str; 4]> {
    HINTS.lines().skip(1).map(|line| line.split(" => ").collect::<Vec<_>>().try_into().unwrap())
}

#[test]
fn following_each_hint_gives_the_answer() {
    let mut failures = Vec::new();
    for [text, words, corrected, expected] in cases() {
        let hint = read(text).err().and_then(|error| error.hint().map(str::to_owned)).unwrap_or_default();
        let quoted = words.rsplit('`').nth(1).unwrap_or_default();
        let corrected = if corrected == "+" { format!("{quoted} | {text}") } else { corrected.to_owned() };
        let found = read(&corrected).map_or_else(|error| error.to_string(), |problem| answer(&problem));
        if !hint.contains(words) || found != expected {
            failures.push(format!("{text}\n  hint: {hint}\n  then: {found}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The same for the reader of nonlinear equations: a text, the text once its hint is followed, and the count.
const NONLINEAR_HINTS: [(&str, &str, u64); 4] = [
    ("operator: D = diff(t); unknowns: x; x^2*D = 1", "unknowns: x; (x^2)' = 1", 1),
    ("unknowns: x; x' = sinc(x)", "unknowns: x; x' = sin(x)/x", 1),
    ("unknowns: x; functions: f; x' = f(x)", "unknowns: x; x' = x^3", 1),
    ("unknowns: x; x' = x(1 - x)", "unknowns: x; x' = x*(1 - x)", 1),
];

fn nonlinear_hint(text: &str) -> String {
    text.parse::<NonlinearProblem>().unwrap_err().hint().unwrap().to_owned()
}

#[test]
fn following_each_hint_on_nonlinear_equations_gives_the_answer() {
    for (text, corrected, dof) in NONLINEAR_HINTS {
        let answer = Solver::new().seed(1).dof_nonlinear(&corrected.parse::<NonlinearProblem>().unwrap());
        assert_eq!(answer.unwrap().value.freedom.dof, Some(dof), "{}", nonlinear_hint(text));
    }
}

/// A hint that is added to the reader of problem files needs a line above. This finds those that are plain literals.
#[test]
fn no_literal_hint_is_missing() {
    let mut hints: Vec<String> =
        cases().filter_map(|[text, ..]| read(text).err()?.hint().map(str::to_owned)).collect();
    hints.extend(NONLINEAR_HINTS.map(|(text, ..)| nonlinear_hint(text)));
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/dvsf-text/src");
    let files = ["evaluate", "file", "file/nonlinear", "notation", "syntax"]
        .iter()
        .flat_map(|folder| fs::read_dir(source.join(folder)).unwrap());
    let mut seen = 0;
    for code in files
        .map(|file| file.unwrap().path())
        .filter(|path| path.is_file())
        .map(|path| fs::read_to_string(path).unwrap())
    {
        for call in code.split(".with_hint(").skip(1) {
            let Some(literal) = call.trim_start().strip_prefix('"').and_then(|rest| rest.split('"').next())
            else {
                continue;
            };
            let literal: String = literal.split("\\\n").map(str::trim_start).collect();
            assert!(hints.contains(&literal), "no case gives the hint: {literal}");
            seen += 1;
        }
    }
    assert!(seen >= 20, "{seen}");
}
