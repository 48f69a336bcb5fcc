using System.Collections.Immutable;
using System.Text.Json;

namespace Cjmle.Fast.Models;

/// <summary>A value in a model file, which knows its place so that an error can name it.</summary>
internal sealed class ModelField(JsonElement value, string path)
{
    public ModelField this[string name] =>
        Optional(name) ?? throw new InvalidInputException($"The field {Child(name)} is missing.");

    public ModelField? Optional(string name)
    {
        if (value.ValueKind != JsonValueKind.Object)
            throw MustBe("an object");
        return value.TryGetProperty(name, out JsonElement child) ? new ModelField(child, Child(name)) : null;
    }

    public string Text() => value.ValueKind == JsonValueKind.String ? value.GetString()! : throw MustBe("a string");

    public double Number() => IsFinite(value, out double number) ? number : throw MustBe("a finite number");

    public bool Flag() => value.ValueKind is JsonValueKind.True or JsonValueKind.False
        ? value.GetBoolean()
        : throw MustBe("true or false");

    public int Integer() =>
        IsFinite(value, out double number) && number == (int)number ? (int)number : throw MustBe("a whole number");

    public ImmutableArray<T> List<T>(Func<ModelField, T> read)
    {
        ImmutableArray<T>.Builder list = ImmutableArray.CreateBuilder<T>(Length());
        foreach (JsonElement element in value.EnumerateArray())
            list.Add(read(new ModelField(element, $"{path}[{list.Count}]")));
        return list.MoveToImmutable();
    }

    public double[] Numbers(int? count = null)
    {
        double[] numbers = new double[Length()];
        if (numbers.Length != (count ?? numbers.Length))
            throw MustBe($"a list of {count} numbers");
        int at = 0;
        foreach (JsonElement element in value.EnumerateArray())
        {
            if (!IsFinite(element, out numbers[at++]))
                throw new InvalidInputException($"The field {path}[{at - 1}] must be a finite number.");
        }
        return numbers;
    }

    public Matrix Square(int size) => Table(size, size);

    public Matrix Table(int rows, int columns) => Length() == rows
        ? new Matrix(rows, columns, [.. List(row => row.Numbers(columns)).SelectMany(row => row)])
        : throw MustBe($"a list of {rows} rows");

    private static bool IsFinite(JsonElement element, out double number)
    {
        number = 0;
        return element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out number) && double.IsFinite(number);
    }

    private int Length() => value.ValueKind == JsonValueKind.Array ? value.GetArrayLength() : throw MustBe("a list");

    private string Child(string name) => path.Length == 0 ? name : $"{path}.{name}";

    private InvalidInputException MustBe(string kind) => new($"The field {path} must be {kind}.");
}
