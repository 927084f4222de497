//! Just enough of an HTTP client. It follows no redirect and inflates nothing: the stream does.

use std::io::{Read, Write};
use std::net::TcpStream;

/// The default says that no whole reply came.
#[derive(Debug, Default)]
pub struct Reply {
    pub status: u32,
    pub body: Vec<u8>,
    pub location: Option<String>,
    pub retry_after: f64,
}

/// Asks for a target, which starts with a slash. Shutting the socket down cancels it.
pub fn get(mut socket: &TcpStream, target: &str, authorization: Option<&str>) -> Option<Reply> {
    let host = socket.peer_addr().ok()?;
    let header = authorization.map(|value| format!("Authorization: {value}\r\n"));
    let head =
        format!("GET {target} HTTP/1.1\r\nHost: {host}\r\n{}\r\n", header.unwrap_or_default());
    socket.write_all(head.as_bytes()).ok()?;

    let mut bytes = Vec::new();
    socket.read_to_end(&mut bytes).ok()?;
    let body = bytes.split_off(bytes.windows(4).position(|four| four == b"\r\n\r\n")? + 4);
    let head = String::from_utf8(bytes).unwrap();
    let header = |name: &str| head.lines().find_map(|line| line.strip_prefix(name));
    (header("Content-Length: ")? == body.len().to_string()).then(|| Reply {
        status: head.split(' ').nth(1).unwrap().parse().unwrap(),
        body,
        location: header("Location: ").map(str::to_owned),
        retry_after: header("Retry-After: ").map_or(0.0, |seconds| seconds.parse().unwrap()),
    })
}
