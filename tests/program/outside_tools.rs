//! Against the real tools that users have. `.ci/run` installs them and runs these with `--ignored`.

#![cfg(unix)]

use std::time::Duration;
#[cfg(feature = "network")]
use std::{
    net::{TcpListener, TcpStream},
    process::{Child, Stdio},
};

use super::project::{Outcome, Project, ROOT, STUDY};
use super::publishing::awkward;

fn tool(project: &Project, program: &str, arguments: &[&str]) -> String {
    Outcome::of(project.command(program).args(arguments)).exits(0).stdout
}

#[track_caller]
fn wait_until(mut is_done: impl FnMut() -> bool) {
    assert!((0..3000).any(|_| is_done() || {
        std::thread::sleep(Duration::from_millis(100));
        false
    }));
}

/// A Python server on loopback, which stops when this is dropped.
#[cfg(feature = "network")]
struct Server(Child, String);

#[cfg(feature = "network")]
impl Server {
    fn start(project: &Project, arguments: &[&str]) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let child = project
            .command("python3")
            .args(arguments)
            .arg(port.to_string())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        let server = Self(child.unwrap(), format!("http://127.0.0.1:{port}"));
        wait_until(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
        server
    }
}

#[cfg(feature = "network")]
impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[cfg(feature = "network")]
#[test]
#[ignore = "needs moto and curl"]
fn an_s3_server_takes_a_push_and_gives_a_pull() {
    use super::s3::with_s3;
    let (owner, colleague) = (Project::warm(), Project::with(STUDY));
    let server = Server::start(&owner, &["-m", "moto.server", "-H", "127.0.0.1", "-p"]);
    let make_bucket = |name: &str| {
        tool(
            &owner,
            "curl",
            &["--fail", "--noproxy", "*", "-X", "PUT", &format!("{}/{name}", server.1)],
        )
    };
    // The server loads its code at the first request, which can outlast the tests' short time-outs.
    make_bucket("other");
    with_s3(&owner, &server.1, "push study.yaml s3://group/antenna").exits(1).says("NoSuchBucket");
    make_bucket("group");
    with_s3(&owner, &server.1, "push study.yaml s3://group/antenna").exits(0).says("21 artifacts");
    with_s3(&owner, &server.1, "push study.yaml s3://group/antenna/").exits(0).says("0 artifacts");
    with_s3(&colleague, &server.1, "pull study.yaml s3://group/elsewhere")
        .exits(1)
        .says("still missing");
    with_s3(&colleague, &server.1, "pull study.yaml s3://group/antenna")
        .exits(0)
        .says("21 artifacts");
    assert_eq!(colleague.run(&[]).computed(), "");
    assert!(colleague.outputs() == owner.outputs());
}

#[cfg(feature = "network")]
#[test]
#[ignore = "needs botocore and openssl"]
fn amazons_library_accepts_the_signatures_over_https_with_a_private_authority() {
    use super::s3::with_s3_and;
    let (owner, colleague) = (Project::warm(), Project::with(STUDY));
    let certify = "req -x509 -newkey rsa:2048 -nodes -days 2";
    for options in [
        "-subj /CN=authority -keyout authority.key -out authority.pem",
        "-subj /CN=server -keyout server.key -out server.pem -CA authority.pem -CAkey authority.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        tool(&owner, "openssl", &Vec::from_iter(certify.split(' ').chain(options.split(' '))));
    }
    let server = Server::start(&owner, &[&format!("{ROOT}/tests/signed_bucket.py")]);
    let (address, authority) = (server.1.replace("http", "https"), owner.path("authority.pem"));
    let trusted = ("AWS_CA_BUNDLE", authority.to_str().unwrap());
    let [push, pull] =
        ["push", "pull"].map(|verb| format!("{verb} study.yaml s3://group/é+a=[1]~"));
    with_s3_and(&[], &owner, &address, &push).exits(1).says("certificate");
    with_s3_and(&[trusted, ("AWS_SECRET_ACCESS_KEY", "wrong")], &owner, &address, &push)
        .exits(1)
        .says("SignatureDoesNotMatch");
    with_s3_and(&[trusted], &owner, &address, &push).exits(0).says("21 artifacts");
    with_s3_and(&[trusted], &colleague, &address, &pull).exits(0).says("21 artifacts");
}

#[cfg(feature = "network")]
#[test]
#[ignore = "needs Python"]
fn a_plain_http_server_serves_a_pushed_folder() {
    let ((owner, _), colleague) = (super::sharing::published(), Project::with(STUDY));
    let server = Server::start(&owner, &["-m", "http.server", "--bind", "127.0.0.1"]);
    assert_eq!(
        colleague
            .line(&format!("run study.yaml --json --remote {}/shared", server.1))
            .exits(0)
            .computed(),
        ""
    );
    colleague.line(&format!("pull study.yaml {}/shared/", server.1)).exits(0).says("19 artifacts");
    assert!(colleague.outputs() == owner.outputs());
}

#[test]
#[ignore = "needs a running Slurm"]
fn a_study_of_2000_curves_survives_a_cancelled_job() {
    let study = STUDY
        .replace("n0L: 5", "n0L: {from: 0.1, to: 5, count: 50}")
        .replace("x: 0.5", "x: {from: 0.05, to: 1, count: 40}");
    let (cluster, local) = (Project::with(&study), Project::with(&study));
    let out = "it's 100% $HOME";
    let submit = || {
        cluster
            .antenna(&["submit", "study.yaml", "--out", out, "--shards", "7", "--", "--time=10"])
            .exits(0)
    };
    let drain = || wait_until(|| tool(&cluster, "squeue", &["--noheader"]).is_empty());

    cluster.line("submit study.yaml -- --test-only").exits(0).says("to start at");
    assert!(tool(&cluster, "squeue", &["--noheader"]).is_empty() && !cluster.path("out").exists());

    // The test cluster allows arrays of four, so seven shards make two.
    let first = submit().says("antenna-shard (4 jobs)").says("antenna-shard (3 jobs)");
    let array = first.stdout.lines().nth(2).unwrap().split(' ').next().unwrap();
    tool(&cluster, "scancel", &[&format!("{array}_1")]);
    drain();
    assert!(!cluster.path(out).join("result.csv").exists());

    submit().says("0 shared tasks, and 1 of 7 shards");
    cluster.write("study.yaml", "edited while the jobs wait");
    drain();
    let small = Project::with(STUDY);
    let waited =
        small.line("submit study.yaml --max-running 1 -- -QW --dependency=singleton").exits(0);
    assert!(waited.stdout.is_empty() && small.path("out/result.csv").exists());
    // Slurm cancels the last job of such a chain without an exit code.
    let cancelled = Project::with(STUDY);
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| cancelled.line("submit study.yaml -- --hold --wait"));
        let queue = || tool(&cancelled, "squeue", &["--noheader", "--format=%A %j", "--sort=i"]);
        wait_until(|| queue().contains("antenna-outputs"));
        tool(&cancelled, "scancel", &[queue().split(' ').next().unwrap()]);
        waiting.join().unwrap().exits(1).says("without writing the outputs");
    });
    local.run(&[]);
    assert_eq!(local.rows("out/result.csv").len(), 2000 * 4);
    assert!(cluster.text(&format!("{out}/result.csv")) == local.text("out/result.csv"));
}

#[test]
#[ignore = "needs hepdata-validator"]
fn hepdata_accepts_the_submission() {
    let project = awkward();
    for pipeline in
        ["study.yaml", "paper", "media", "paper-order", "tables", "pattern", "benchmarks"]
    {
        let fewer =
            if pipeline == "pattern" { " --set theta_over_dn=[0.5,1] --set phi=[0,1]" } else { "" };
        project.line(&format!("hepdata {pipeline} submission.zip{fewer}")).exits(0);
        assert!(
            tool(&project, "hepdata-validate", &["--archive", "submission.zip"])
                .contains("is valid")
        );
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_the_report_and_runs_nothing_in_it() {
    let project = awkward();
    project.line("report study.yaml page.html").exits(0);
    let probe = "<script>onload = () => document.title += ' ' + [...document.images].map(image => image.naturalWidth > 0)</script>";
    project.write("page.html", project.text("page.html") + probe);
    let (profile, page) = (
        format!("--user-data-dir={}", project.path("profile").display()),
        format!("file://{}", project.path("page.html").display()),
    );
    let mut options = vec![
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ];
    // Chromium does not start as root with its sandbox on.
    options.extend((tool(&project, "id", &["-u"]) == "0\n").then_some("--no-sandbox"));
    options.extend([&profile, "--dump-dom", &page]);
    assert!(tool(&project, "chromium", &options).contains("<title>study true</title>"));
}

#[test]
#[ignore = "needs pandas and pyarrow"]
fn pandas_reads_every_table() {
    let project = Project::warm();
    let script = "import glob, pandas as pd\n\
        assert pd.read_parquet('out/result.parquet').quark.equals(pd.read_csv('out/result.csv', float_precision='round_trip').quark)\n\
        print(sum(len(pd.read_parquet(path)) > 0 for path in glob.glob('cache/v1/*/*.parquet')))";
    assert_eq!(tool(&project, "python3", &["-c", script]), "21\n");
}

#[test]
#[ignore = "needs jsonschema and PyYAML"]
fn the_schema_accepts_the_shipped_pipelines_and_no_misspelling() {
    let project = Project::empty();
    project.line("init").exits(0);
    let script = "import glob, json, jsonschema, yaml\n\
        check = jsonschema.Draft7Validator(json.load(open('pipeline.schema.json')))\n\
        texts = [open(path).read() for path in glob.glob('**/*.yaml', recursive=True)]\n\
        print([{check.is_valid(yaml.safe_load(text.replace(*edit))) for text in texts} for edit in [('', ''), ('rate: yukawa', 'rate: Yukawa'), ('kind:', 'knid:')]])";
    assert_eq!(tool(&project, "python3", &["-c", script]), "[{True}, {True}, {False}]\n");
}
