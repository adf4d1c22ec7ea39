//! The credentials and the address of a store, from the environment and from Hadoop's settings.

use std::collections::BTreeMap;

use flintframe_plan::Settings;

/// Values under the keys of `object_store`, which are the usual environment variables in lower case.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Configuration {
    pub values: BTreeMap<String, String>,
    pub retries: Option<usize>,
}

impl Configuration {
    pub fn from_environment(prefix: &str) -> Self {
        let variables =
            std::env::vars_os().filter_map(|(key, value)| Some((key.into_string().ok()?, value.into_string().ok()?)));
        let values = variables
            .filter(|(key, value)| key.starts_with(prefix) && !value.is_empty())
            .map(|(key, value)| (key.to_lowercase(), value));
        Self { values: values.collect(), retries: None }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str)
    }

    /// Leaves the key as it is when there is no value.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        self.values.extend(value.map(|value| (key.to_owned(), value.to_owned())));
    }

    /// Plain HTTP is allowed only where the user has spelled it out.
    pub fn allow_http_for(&mut self, endpoint_key: &str, allowance_key: &str) {
        let is_plain = self.get(endpoint_key).is_some_and(|endpoint| endpoint.starts_with("http://"));
        self.set(allowance_key, is_plain.then_some("true"));
    }

    /// The text with every credential left out.
    pub fn redact(&self, text: String) -> String {
        let is_secret = |key: &str| ["key", "secret", "token", "connection"].iter().any(|word| key.contains(word));
        self.values
            .iter()
            .filter(|(key, value)| is_secret(key) && value.len() > 5)
            .fold(text, |text, (_, value)| text.replace(value, "***"))
    }
}

/// One of Hadoop's keys, which Spark takes with a prefix or without.
pub fn hadoop<'a>(settings: &'a Settings, key: &str) -> Option<&'a str> {
    settings
        .explicit(&format!("spark.hadoop.{key}"))
        .or_else(|| settings.explicit(key))
        .map(str::trim)
        .filter(|value| !value.is_empty())
}

pub fn google(settings: &Settings) -> Configuration {
    let mut configuration = Configuration::from_environment("GOOGLE_");
    let key_file = ["fs.gs", "google.cloud"]
        .iter()
        .find_map(|lead| hadoop(settings, &format!("{lead}.auth.service.account.json.keyfile")));
    configuration.set("google_service_account_path", key_file);
    configuration
        .set("google_base_url", hadoop(settings, "fs.gs.storage.root.url").map(|url| url.trim_end_matches('/')));
    configuration.set(
        "google_skip_signature",
        (hadoop(settings, "fs.gs.auth.type") == Some("UNAUTHENTICATED")).then_some("true"),
    );
    configuration.allow_http_for("google_base_url", "google_allow_http");
    configuration
}

/// `host` is the account's, as in `name.dfs.core.windows.net`.
pub fn azure(host: &str, settings: &Settings) -> Configuration {
    let mut configuration = Configuration::from_environment("AZURE_");
    let connection = configuration.get("azure_storage_connection_string").unwrap_or_default().to_owned();
    // The names that Azure's own tools use, as a variable and as a part of a connection string.
    for (key, variable, part) in [
        ("azure_storage_account_name", "azure_storage_account", "AccountName="),
        ("azure_storage_account_key", "azure_storage_key", "AccountKey="),
        ("azure_storage_sas_token", "azure_storage_sas_token", "SharedAccessSignature="),
        ("azure_storage_endpoint", "azure_storage_service_endpoint", "BlobEndpoint="),
    ] {
        let variable = configuration.values.remove(variable);
        configuration
            .set(key, variable.as_deref().or_else(|| connection.split(';').find_map(|each| each.strip_prefix(part))));
    }
    for (key, setting) in [
        ("azure_storage_account_key", "account.key"),
        ("azure_storage_sas_token", "sas.fixed.token"),
        ("azure_storage_client_id", "account.oauth2.client.id"),
        ("azure_storage_client_secret", "account.oauth2.client.secret"),
    ] {
        configuration.set(
            key,
            hadoop(settings, &format!("fs.azure.{setting}.{host}"))
                .or_else(|| hadoop(settings, &format!("fs.azure.{setting}"))),
        );
    }
    let login = hadoop(settings, &format!("fs.azure.account.oauth2.client.endpoint.{host}"))
        .or_else(|| hadoop(settings, "fs.azure.account.oauth2.client.endpoint"));
    configuration.set("azure_storage_tenant_id", login.and_then(|url| url.split('/').nth(3)));
    configuration.allow_http_for("azure_storage_endpoint", "azure_allow_http");
    configuration
}
