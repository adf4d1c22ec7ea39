//! How to reach a bucket of S3. The session's settings come first, then the environment, then the files of AWS's tools.

use std::collections::HashMap;
use std::path::PathBuf;

use flintframe_plan::{Error, Result, Settings};

use super::configuration::{Configuration, hadoop};

const CREDENTIALS: [&str; 3] = ["aws_access_key_id", "aws_secret_access_key", "aws_session_token"];

pub fn configuration(bucket: &str, settings: &Settings) -> Result<Configuration> {
    let setting = |key: &str| {
        hadoop(settings, &format!("fs.s3a.bucket.{bucket}.{key}"))
            .or_else(|| hadoop(settings, &format!("fs.s3a.{key}")))
    };
    let is = |key: &str, value: &str| setting(key).is_some_and(|found| found.eq_ignore_ascii_case(value));
    let mut configuration = Configuration::from_environment("AWS_");
    let profile = profile(&configuration);
    let from_profile = |key: &str| profile.get(key).map(String::as_str);

    if setting("assumed.role.arn").is_some() {
        return Err(Error::not_implemented("Assuming a role through fs.s3a.assumed.role.arn"));
    }
    // Credentials come as a whole from one place, since a token belongs to its key.
    let given = ["access.key", "secret.key", "session.token"].map(setting);
    if setting("aws.credentials.provider").is_some_and(|provider| provider.contains("Anonymous")) {
        configuration.set("aws_skip_signature", Some("true"));
    } else if given[0].is_some() || given[1].is_some() {
        configuration.values.retain(|key, _| !CREDENTIALS.contains(&key.as_str()));
        CREDENTIALS.iter().zip(given).for_each(|(key, value)| configuration.set(key, value));
    } else if !has_credentials(&configuration) {
        if let Some(method) = ["sso_session", "sso_start_url", "role_arn", "credential_process"]
            .iter()
            .find(|key| profile.contains_key(**key))
        {
            let message = format!(
                "An AWS profile with {method} is not implemented. Put its keys in the environment with `aws configure export-credentials --format env`."
            );
            return Err(Error::unsupported("NOT_IMPLEMENTED", message));
        }
        CREDENTIALS.iter().for_each(|key| configuration.set(key, from_profile(key)));
        let has_no_instance = configuration.get("aws_ec2_metadata_disabled") == Some("true")
            || configuration.get("aws_profile").is_some();
        if has_no_instance && !has_credentials(&configuration) {
            let message = "No credentials for S3 are found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or spark.hadoop.fs.s3a.access.key and secret.key.";
            return Err(Error::illegal_argument("INVALID_STORE_CONFIGURATION", message));
        }
    }

    let from_environment = ["aws_endpoint", "aws_endpoint_url", "aws_endpoint_url_s3"]
        .iter()
        .filter_map(|key| configuration.values.remove(*key))
        .last();
    let endpoint = setting("endpoint")
        .or(from_environment.as_deref())
        .or(from_profile("endpoint_url"))
        .map(|endpoint| endpoint.trim_end_matches('/'));
    let scheme = if is("connection.ssl.enabled", "false") { "http" } else { "https" };
    let endpoint = endpoint
        .map(|endpoint| endpoint.split_once("://").unwrap_or((scheme, endpoint)))
        .filter(|(_, host)| *host != "s3.amazonaws.com");
    let is_virtual = is("path.style.access", "false");
    if let Some((scheme, host)) = endpoint {
        let subdomain = if is_virtual { format!("{bucket}.") } else { String::new() };
        configuration.set("aws_endpoint", Some(&format!("{scheme}://{subdomain}{host}")));
    }
    configuration.set("aws_virtual_hosted_style_request", is_virtual.then_some("true"));
    configuration.allow_http_for("aws_endpoint", "aws_allow_http");

    let in_endpoint = endpoint
        .and_then(|(_, host)| host.strip_prefix("s3.")?.strip_suffix(".amazonaws.com"))
        .filter(|region| !region.contains('.'));
    let from_environment =
        ["aws_default_region", "aws_region"].iter().filter_map(|key| configuration.values.remove(*key)).last();
    configuration.set(
        "aws_region",
        setting("endpoint.region").or(in_endpoint).or(from_environment.as_deref()).or(from_profile("region")),
    );

    let encryption = match setting("encryption.algorithm").or(setting("server-side-encryption-algorithm")) {
        None => None,
        Some("AES256" | "SSE-S3") => Some("AES256"),
        Some("SSE-KMS") => Some("aws:kms"),
        Some("DSSE-KMS") => Some("aws:kms:dsse"),
        Some("SSE-C") => Some("sse-c"),
        Some(other) => return Err(Error::not_implemented(format!("The S3 encryption {other}"))),
    };
    configuration.set("aws_server_side_encryption", encryption);
    let key = if encryption == Some("sse-c") { "aws_sse_customer_key_base64" } else { "aws_sse_kms_key_id" };
    configuration.set(key, setting("encryption.key").or(setting("server-side-encryption.key")));
    configuration.set("aws_request_payer", is("requester.pays.enabled", "true").then_some("true"));
    configuration.retries = setting("retry.limit").and_then(|limit| limit.parse().ok());
    Ok(configuration)
}

/// With none, the role of the EC2 instance is the last resort.
fn has_credentials(configuration: &Configuration) -> bool {
    let sources = [
        "aws_access_key_id",
        "aws_web_identity_token_file",
        "aws_container_credentials_relative_uri",
        "aws_container_credentials_full_uri",
    ];
    sources.iter().any(|key| configuration.get(key).is_some())
        || configuration.get("aws_skip_signature") == Some("true")
}

/// The entries of the chosen profile, in the files that AWS's tools keep.
fn profile(environment: &Configuration) -> HashMap<String, String> {
    let name = environment.get("aws_profile").unwrap_or("default");
    let mut entries = HashMap::new();
    for (variable, file) in [("aws_config_file", "config"), ("aws_shared_credentials_file", "credentials")] {
        let path = environment
            .get(variable)
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(".aws").join(file)));
        let text = path.and_then(|path| std::fs::read_to_string(path).ok()).unwrap_or_default();
        let mut is_chosen = false;
        for line in text.lines().map(str::trim) {
            if let Some((section, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                is_chosen = section.strip_prefix("profile ").unwrap_or(section).trim() == name;
            } else if let Some((key, value)) = line.split_once('=').filter(|_| is_chosen) {
                entries.insert(key.trim().to_lowercase(), value.trim().to_owned());
            }
        }
    }
    entries
}
