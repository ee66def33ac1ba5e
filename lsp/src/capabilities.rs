//! What the client and the server can each do.

use std::path::PathBuf;

use tower_lsp::lsp_types::*;

use crate::convert;
use crate::positions::Encoding;
use crate::workspace::Workspace;

/// Notes what the client can do and wants, and returns what the server offers it.
pub(crate) fn negotiate(workspace: &mut Workspace, params: InitializeParams) -> ServerCapabilities {
    let client = params.capabilities.workspace.unwrap_or_default();
    let encodings = params.capabilities.general.and_then(|general| general.position_encodings).unwrap_or_default();
    let preferred = encodings
        .into_iter()
        .find(|encoding| [PositionEncodingKind::UTF8, PositionEncodingKind::UTF16].contains(encoding));
    workspace.encoding = if preferred == Some(PositionEncodingKind::UTF8) { Encoding::Utf8 } else { Encoding::Utf16 };
    workspace.roots = params
        .workspace_folders
        .map_or_else(|| Vec::from_iter(params.root_uri.and_then(|root| root.to_file_path().ok())), paths);
    workspace.budget = params.initialization_options.and_then(|options| options.get("budget")?.as_u64());
    workspace.refreshes_lenses = client.code_lens.and_then(|lens| lens.refresh_support) == Some(true);
    workspace.watches_files =
        client.did_change_watched_files.and_then(|files| files.dynamic_registration) == Some(true);
    workspace.versions_edits = client.workspace_edit.and_then(|edit| edit.document_changes) == Some(true);

    capabilities(preferred.unwrap_or(PositionEncodingKind::UTF16))
}

pub(crate) fn paths(folders: Vec<WorkspaceFolder>) -> Vec<PathBuf> {
    folders.iter().filter_map(|folder| folder.uri.to_file_path().ok()).collect()
}

fn capabilities(encoding: PositionEncodingKind) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    ServerCapabilities {
        position_encoding: Some(encoding),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(
            CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() }.into(),
        ),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(
            SemanticTokensOptions {
                legend: convert::legend(),
                full: Some(SemanticTokensFullOptions::Bool(true)),
                ..Default::default()
            }
            .into(),
        ),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..Default::default()
    }
}
