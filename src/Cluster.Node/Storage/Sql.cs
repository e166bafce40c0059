using System.Data.Common;

namespace Cluster.Node.Storage;

/// <summary>Runs statements whose values are the parameters <c>@p0</c>, <c>@p1</c> and so on.</summary>
internal static class Sql
{
    public static async Task<int> ExecuteAsync(this DbConnection connection, string sql, params object[] values)
    {
        await using DbCommand command = Command(connection, sql, values);
        return await command.ExecuteNonQueryAsync();
    }

    public static async Task<List<T>> QueryAsync<T>(
        this DbConnection connection,
        Func<DbDataReader, T> read,
        string sql,
        params object[] values
    )
    {
        await using DbCommand command = Command(connection, sql, values);
        await using DbDataReader reader = await command.ExecuteReaderAsync();
        var rows = new List<T>();
        while (await reader.ReadAsync())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    /// <summary>The parameters for a VALUES clause of these rows.</summary>
    public static string Rows(object[][] rows) =>
        string.Join(
            ", ",
            rows.Select(
                (row, index) =>
                    $"({string.Join(", ", row.Select((_, column) => $"@p{(index * row.Length) + column}"))})"
            )
        );

    private static DbCommand Command(DbConnection connection, string sql, object[] values)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (object value in values)
        {
            DbParameter parameter = command.CreateParameter();
            parameter.ParameterName = $"p{command.Parameters.Count}";
            parameter.Value = value;
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
