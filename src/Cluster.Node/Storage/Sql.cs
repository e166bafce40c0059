using System.Data.Common;

namespace Cluster.Node.Storage;

/// <summary>
/// Runs SQL on an open connection to either kind of database. A statement refers to its values as the parameters
/// <c>@p0</c>, <c>@p1</c> and so on, and values never become part of its text.
/// </summary>
internal static class Sql
{
    /// <summary>Returns the number of rows that were changed.</summary>
    public static async Task<int> ExecuteAsync(this DbConnection connection, string sql, params object[] values)
    {
        await using DbCommand command = MakeCommand(connection, sql, values);
        return await command.ExecuteNonQueryAsync();
    }

    /// <summary>Returns what <paramref name="readRow"/> makes of each row.</summary>
    public static async Task<List<T>> QueryAsync<T>(
        this DbConnection connection,
        Func<DbDataReader, T> readRow,
        string sql,
        params object[] values
    )
    {
        await using DbCommand command = MakeCommand(connection, sql, values);
        await using DbDataReader reader = await command.ExecuteReaderAsync();
        List<T> rows = [];
        while (await reader.ReadAsync())
        {
            rows.Add(readRow(reader));
        }

        return rows;
    }

    /// <summary>Inserts one or more rows with one statement.</summary>
    /// <param name="connection">An open connection.</param>
    /// <param name="table">The table's name.</param>
    /// <param name="rows">Each has a value for every column, in the table's order.</param>
    /// <param name="onConflict">The clause that says what becomes of a row whose key exists.</param>
    public static Task<int> InsertAsync(this DbConnection connection, string table, object[][] rows, string onConflict)
    {
        List<string> rowsAsParameters = [];
        List<object> values = [];
        foreach (object[] row in rows)
        {
            IEnumerable<string> parameters = Enumerable.Range(values.Count, row.Length).Select(index => $"@p{index}");
            rowsAsParameters.Add($"({string.Join(", ", parameters)})");
            values.AddRange(row);
        }

        string sql = $"INSERT INTO {table} VALUES {string.Join(", ", rowsAsParameters)} {onConflict}";
        return connection.ExecuteAsync(sql, [.. values]);
    }

    private static DbCommand MakeCommand(DbConnection connection, string sql, object[] values)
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
