using System.Globalization;
using System.Text.Json;
using Npgsql;

namespace IngestStudio.Cluster;

/// <summary>
/// Orleans' list of members, as one row per cluster that changes by compare-and-set. Orleans' own ADO.NET provider needs SQL scripts
/// that its package does not include, and that change with its releases.
/// </summary>
internal sealed class PostgresMembership(ClusterSettings settings) : IMembershipTable, IDisposable
{
    // Heartbeats change without a new version, so they lie beside the members.
    private const string CreateTable = """
        SELECT pg_advisory_xact_lock(hashtext('ingeststudio_members_v1'));
        CREATE TABLE IF NOT EXISTS ingeststudio_members_v1 (
            cluster text PRIMARY KEY, version integer NOT NULL, members jsonb NOT NULL, heartbeats jsonb NOT NULL);
        INSERT INTO ingeststudio_members_v1 VALUES (@cluster, 0, '{}', '{}') ON CONFLICT DO NOTHING
        """;

    private readonly NpgsqlDataSource _database = NpgsqlDataSource.Create(settings.Postgres);

    public Task InitializeMembershipTable(bool tryInitTableVersion) => ExecuteAsync(CreateTable);

    public async Task<MembershipTableData> ReadAll()
    {
        await using var command = Command("SELECT version, members, heartbeats FROM ingeststudio_members_v1 WHERE cluster = @cluster", []);
        await using var row = await command.ExecuteReaderAsync();
        await row.ReadAsync();
        var (version, heartbeats) = (row.GetInt32(0), JsonSerializer.Deserialize<Dictionary<string, DateTime>>(row.GetString(2))!);
        var tag = version.ToString(CultureInfo.InvariantCulture);
        var members = JsonSerializer.Deserialize<Dictionary<string, Member>>(row.GetString(1))!
            .Select(member => Tuple.Create(member.Value.ToEntry(member.Key, heartbeats.GetValueOrDefault(member.Key)), tag));
        return new MembershipTableData([.. members], new TableVersion(version, tag));
    }

    public async Task<MembershipTableData> ReadRow(SiloAddress key)
    {
        var all = await ReadAll();
        return new MembershipTableData([.. all.Members.Where(member => member.Item1.SiloAddress.Equals(key))], all.Version);
    }

    public Task<bool> InsertRow(MembershipEntry entry, TableVersion tableVersion) => PutAsync(entry, tableVersion, exists: false);

    /// <summary>A row's tag is the table's version, so one check covers both.</summary>
    public Task<bool> UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        PutAsync(entry, tableVersion, exists: true);

    public Task UpdateIAmAlive(MembershipEntry entry) => ExecuteAsync(
        "UPDATE ingeststudio_members_v1 SET heartbeats = heartbeats || jsonb_build_object(@silo, @time::jsonb) "
            + "WHERE cluster = @cluster AND jsonb_exists(members, @silo)",
        ("silo", entry.SiloAddress.ToParsableString()), ("time", JsonSerializer.Serialize(entry.IAmAliveTime)));

    public async Task CleanupDefunctSiloEntries(DateTimeOffset beforeDate)
    {
        string[] gone =
        [
            .. from member in (await ReadAll()).Members
               let entry = member.Item1
               let times = (entry.SuspectTimes ?? []).Select(vote => vote.Item2).Append(entry.IAmAliveTime).Append(entry.StartTime)
               where entry.Status == SiloStatus.Dead && times.Max() < beforeDate.UtcDateTime
               select entry.SiloAddress.ToParsableString(),
        ];
        await ExecuteAsync(
            "UPDATE ingeststudio_members_v1 SET members = members - @gone, heartbeats = heartbeats - @gone WHERE cluster = @cluster",
            ("gone", gone));
    }

    public Task DeleteMembershipTableEntries(string clusterId) =>
        ExecuteAsync("DELETE FROM ingeststudio_members_v1 WHERE cluster = @other", ("other", clusterId));

    public void Dispose() => _database.Dispose();

    private async Task<bool> PutAsync(MembershipEntry entry, TableVersion next, bool exists) => await ExecuteAsync(
        "UPDATE ingeststudio_members_v1 SET version = @next, members = members || jsonb_build_object(@silo, @member::jsonb) "
            + "WHERE cluster = @cluster AND version::text = @tag AND jsonb_exists(members, @silo) = @exists",
        ("next", next.Version), ("tag", next.VersionEtag), ("exists", exists), ("silo", entry.SiloAddress.ToParsableString()),
        ("member", JsonSerializer.Serialize(Member.Of(entry)))) == 1;

    private async Task<int> ExecuteAsync(string sql, params (string Name, object Value)[] values)
    {
        await using var command = Command(sql, values);
        return await command.ExecuteNonQueryAsync();
    }

    private NpgsqlCommand Command(string sql, (string Name, object Value)[] values)
    {
        var command = _database.CreateCommand(sql);
        foreach (var (name, value) in values.Append(("cluster", settings.ClusterId)))
            command.Parameters.AddWithValue(name, value);
        return command;
    }

    private sealed record Member(
        SiloStatus Status, string Name, string Host, DateTime Started, DateTime Alive, Dictionary<string, DateTime> Votes)
    {
        public static Member Of(MembershipEntry entry) => new(
            entry.Status, entry.SiloName, entry.HostName, entry.StartTime, entry.IAmAliveTime,
            (entry.SuspectTimes ?? []).GroupBy(vote => vote.Item1.ToParsableString())
                .ToDictionary(votes => votes.Key, votes => votes.Max(vote => vote.Item2)));

        public MembershipEntry ToEntry(string address, DateTime heartbeat) => new()
        {
            SiloAddress = SiloAddress.FromParsableString(address),
            Status = Status,
            SiloName = Name,
            HostName = Host,
            StartTime = Started,
            IAmAliveTime = heartbeat > Alive ? heartbeat : Alive,
            SuspectTimes = [.. Votes.Select(vote => Tuple.Create(SiloAddress.FromParsableString(vote.Key), vote.Value))],
        };
    }
}
