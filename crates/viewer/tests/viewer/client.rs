//! The real program, and just enough HTTP to talk to it as its page does. The benchmarks use this too.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

pub struct Viewer {
    process: Child,
    /// Such as `127.0.0.1:4000`.
    pub host: String,
    /// The start of its address's path. It goes before that of each request.
    pub secret: String,
}

/// A request that has been sent. Dropping it closes the connection, as a page does when it gives up.
pub struct Pending(TcpStream);

impl Viewer {
    pub fn start(command: &mut Command) -> Self {
        let (mut process, mut address) = (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let (host, secret) = address.trim_start_matches("http://").trim_end_matches("/\n").split_once('/').unwrap();
        Self { process, host: host.into(), secret: format!("/{secret}") }
    }

    /// `head` is the first line and any headers.
    pub fn send_raw(&self, head: &str, body: &str) -> Pending {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let rest = format!("Connection: close\r\nContent-Length: {}\r\n\r\n{body}", body.len());
        stream.write_all(format!("{head}\r\n{rest}").as_bytes()).unwrap();
        Pending(stream)
    }

    pub fn get(&self, path: &str) -> Pending {
        self.send_raw(&format!("GET {}{path} HTTP/1.1\r\nHost: {}", self.secret, self.host), "")
    }

    pub fn post(&self, name: &str, body: Value) -> Pending {
        let Self { host, secret, .. } = self;
        let head = format!("POST {secret}/api/{name} HTTP/1.1\r\nHost: {host}\r\nContent-Type: application/json");
        self.send_raw(&head, &body.to_string())
    }

    /// Waits for the job file to differ from that of an earlier answer.
    pub fn next_file(&self, earlier: &Value) -> Pending {
        self.get(&format!("/api/file?since={}", earlier["version"].as_str().unwrap_or_default()))
    }

    pub fn plan(&self, job: &Value) -> Value {
        self.post("plan", json!({ "job": job.as_str().map_or(job.to_string(), String::from) })).json()
    }

    pub fn pass(&self, plan: &Value, index: usize) -> Pending {
        self.post("view", json!({ "job": plan["job"], "cells": plan["passes"][index] }))
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Pending {
    /// The status line with the headers, and the body.
    pub fn answer(mut self) -> (String, Vec<u8>) {
        let mut bytes = Vec::new();
        self.0.read_to_end(&mut bytes).unwrap();
        let body = bytes.split_off(bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4);
        (String::from_utf8(bytes).unwrap(), body)
    }

    pub fn json(self) -> Value {
        serde_json::from_slice(&self.answer().1).unwrap()
    }

    /// A view's header and heights.
    pub fn frame(self) -> (Value, Vec<f32>) {
        let (head, body) = self.answer();
        assert!(head.contains("octet-stream"), "{}", String::from_utf8_lossy(&body));
        let (length, rest) = body.split_first_chunk().unwrap();
        let (header, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
        let header: Value = serde_json::from_slice(header).unwrap();
        let count = header["columns"].as_u64().unwrap() * header["rows"].as_u64().unwrap();
        (header, rest.as_chunks().0[..count as usize].iter().map(|&bytes| f32::from_le_bytes(bytes)).collect())
    }
}
