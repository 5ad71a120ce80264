using System.Globalization;
using IngestStudio.Components.Common;
using IngestStudio.Connections;
using IngestStudio.Databases;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace IngestStudio.Components.Manage;

public sealed partial class ConnectionDialog : IDisposable
{
    private LatestWork<string> _test = new();
    private SavedConnection? _saved;
    private DatabaseKind _kind;
    private Encryption _encryption;
    private SecretPlace _secretPlace;
    private string _name = "";
    private string _host = "";
    private string _port = "";
    private string _database = "";
    private string _user = "";
    private string _variable = "";
    private string? _password;
    private string? _error;

    private enum SecretPlace
    {
        Stored,
        Variable,
    }

    /// <summary>The name of the connection to edit, or null for a new one.</summary>
    [Parameter]
    public string? Name { get; set; }

    [CascadingParameter]
    private IMudDialogInstance Dialog { get; set; } = null!;

    [Inject]
    private ConnectionBook Book { get; set; } = null!;

    [Inject]
    private ConnectionTable Table { get; set; } = null!;

    private string? Secret => _password is "" ? null : _password;

    public void Dispose() => _test.Dispose();

    internal static async Task AskAsync(IDialogService dialogs, SavedConnection? connection)
    {
        var shown = await dialogs.ShowAsync<ConnectionDialog>(
            connection is null ? "New connection" : "Edit connection",
            new DialogParameters<ConnectionDialog> { { dialog => dialog.Name, connection?.Name } },
            new DialogOptions { MaxWidth = MaxWidth.Small, FullWidth = true, BackdropClick = false });
        await shown.Result;
    }

    protected override void OnInitialized()
    {
        _saved = Name is null ? null : Table.List().FirstOrDefault(connection => connection.Name == Name);
        if (_saved?.Database is not { } settings)
            return;
        (_kind, _host, var port, _database, _user, _encryption) = settings;
        (_name, _port, _variable) = (_saved.Name, $"{port}", _saved.SecretVariable ?? "");
        _secretPlace = _saved.SecretVariable is null ? SecretPlace.Stored : SecretPlace.Variable;
    }

    private SavedConnection Entered()
    {
        int? port = string.IsNullOrWhiteSpace(_port) ? null
            : int.TryParse(_port, CultureInfo.InvariantCulture, out var number) ? number : 0;
        var settings = new DatabaseSettings(_kind, _host.Trim(), port, _database.Trim(), _user.Trim(), _encryption);
        return SavedConnection.Of(_name.Trim(), settings) with
        {
            SecretVariable = _secretPlace == SecretPlace.Variable ? _variable.Trim() : null,
            HasStoredSecret = _saved is { HasStoredSecret: true },
        };
    }

    private void ForgetOutcome()
    {
        _test.Dispose();
        (_test, _error) = (new(), null);
    }

    private Task TestAsync()
    {
        ForgetOutcome();
        return _test.RunAsync(cancellation => Book.Test(Entered(), Secret, cancellation));
    }

    private async Task SaveAsync()
    {
        try
        {
            ForgetOutcome();
            await Task.Run(() => Book.Save(Entered(), Secret, replaces: _saved is not null));
            Dialog.Close();
        }
        catch (StudioException error)
        {
            _error = error.Message;
        }
    }
}
