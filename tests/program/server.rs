//! A server on loopback that can be made to misbehave, and S3 as its reference describes it.

#![cfg(feature = "network")]

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

pub struct Request {
    pub method: String,
    /// As it was sent, with its escapes.
    pub path: String,
    pub head: String,
    pub body: Vec<u8>,
}

/// Serves until the tests end, and returns its address.
pub fn serve(respond: impl Fn(&Request) -> Vec<u8> + Send + Sync + 'static) -> String {
    let (listener, respond) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(respond));
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for (mut stream, respond) in listener.incoming().flatten().zip(std::iter::repeat(respond)) {
            std::thread::spawn(move || {
                let mut reader = BufReader::new(&stream);
                let lines = reader.by_ref().lines().map_while(Result::ok);
                let head = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n");
                let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
                let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
                reader.read_exact(&mut body).ok()?;
                let [method, path] =
                    [0, 1].map(|word| head.split(' ').nth(word).unwrap_or_default().to_owned());
                stream.write_all(&respond(&Request { method, path, head, body })).ok()
            });
        }
    });
    address
}

/// `status` may go on with more headers.
pub fn response(status: &str, length: usize, body: &[u8]) -> Vec<u8> {
    let head =
        format!("HTTP/1.1 {status}\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n");
    [head.as_bytes(), body].concat()
}

pub fn s3_error(request: &Request, status: &str, code: &str) -> Vec<u8> {
    let page = format!("<?xml version=\"1.0\"?>\n<Error><Code>{code}</Code></Error>");
    response(status, page.len(), if request.method == "HEAD" { b"" } else { page.as_bytes() })
}

/// Objects by their paths, for a user who may not list them.
#[derive(Clone, Default)]
pub struct Bucket(pub Arc<Mutex<BTreeMap<String, Vec<u8>>>>);

impl Bucket {
    pub fn answer(&self, request: &Request) -> Vec<u8> {
        let mut objects = self.0.lock().unwrap();
        match (request.method.as_str(), objects.get(&request.path)) {
            ("PUT", _) => {
                objects.insert(request.path.clone(), request.body.clone());
                response("200 OK", 0, b"")
            }
            ("HEAD", Some(bytes)) => response("200 OK", bytes.len(), b""),
            (_, Some(bytes)) => response("200 OK", bytes.len(), bytes),
            (_, None) => s3_error(request, "403 Forbidden", "AccessDenied"),
        }
    }
}
