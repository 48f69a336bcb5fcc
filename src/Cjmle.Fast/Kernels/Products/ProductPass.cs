using Cjmle.Fast.Data;
using Cjmle.Fast.Numerics;

namespace Cjmle.Fast.Kernels;

/// <summary>
/// Products with Z = category × scale + shift, with missing as 0, straight from the rows. Fifteen vectors lie along the
/// lanes, so nothing is transposed. Stripes depend on the data's shape alone, so any thread count gives the same bits.
/// </summary>
internal sealed class ProductPass
{
    private const int MostPartials = 1 << 21, ItemsPerChunk = 64;

    private readonly Layout layout;
    private readonly ResponseMatrix responses;
    private readonly Machine machine;
    private readonly (double Scale, double Shift)[] cells;
    private readonly Matrix? gram;
    private readonly ProductRows table;
    private readonly ProductRows[] stripes;
    private readonly ProductWorker?[] workers;

    public ProductPass(Layout layout, (double Scale, double Shift)[] cells, Machine machine)
    {
        (this.layout, responses, this.cells, this.machine) = (layout, layout.Responses, cells, machine);
        gram = BitGram.Of(layout, cells, machine.Pool);
        (table, workers) = (new ProductRows(cells.Length), new ProductWorker[machine.Pool.Threads]);
        long room = MostPartials / ((long)ProductRows.Columns * cells.Length);
        stripes = new ProductRows[Striping.Count(responses.Responses, cells.Length, room) & -2];
    }

    /// <summary>vectors × Z'Z, over all ranks.</summary>
    public Matrix TimesGram(Matrix vectors)
    {
        if (gram is null)
            return Run(vectors, null, ProductSums.Gram)!;
        var product = new Matrix(vectors.Rows, cells.Length);
        machine.Pool.ForEach(cells.Length, ItemsPerChunk, item =>
        {
            for (int row = 0; row < vectors.Rows; row++)
                product[row, item] = LongVectors.LongDot(vectors.Row(row), gram.Row(item));
        });
        machine.Ranks.Sum(product.Values);
        return product;
    }

    /// <summary>Scores = Z × vectors'.</summary>
    public void Project(Matrix vectors, PersonRows scores) => Run(vectors, scores, ProductSums.None);

    /// <summary>The same. Returns, for each vector and item, the sum of its respondents' squared scores.</summary>
    public Matrix ProjectAndSquare(Matrix vectors, PersonRows scores) => Run(vectors, scores, ProductSums.Squares)!;

    private Matrix? Run(Matrix vectors, PersonRows? scores, ProductSums wanted)
    {
        Matrix? sums = wanted == ProductSums.None ? null : new Matrix(vectors.Rows, cells.Length);
        for (int first = 0; first < vectors.Rows; first += ProductRows.Vectors)
        {
            int count = Math.Min(ProductRows.Vectors, vectors.Rows - first);
            var task = new ProductTask(table, wanted, scores, first, count);
            machine.Pool.ForEach(cells.Length, item => Load(item, vectors, task));
            machine.Pool.Run(stripes.Length, (stripe, worker) =>
            {
                (int from, int end) = Striping.People(responses.People, stripe, stripes.Length);
                ProductWorker own = workers[worker] ??= machine.Kernels.CreateProductWorker(layout);
                if (sums is null && layout.Tiles is not null)
                    own.ProjectTiles(task, from, end, machine.Pool);
                else
                    own.Run(task, from, end, stripes[stripe] ??= new ProductRows(cells.Length), machine.Pool);
            });
            if (sums is not null)
                machine.Pool.ForEach(cells.Length, item => Reduce(item, task, sums));
        }
        if (sums is not null)
            machine.Ranks.Sum(sums.Values);
        return sums;
    }

    private void Load(int item, Matrix vectors, ProductTask task)
    {
        (double scale, double shift) = cells[item];
        Span<float> row = table[item];
        row.Clear();
        for (int at = 0; at < task.Count; at++)
            row[at] = (float)(scale * vectors[task.First + at, item]);
        row[ProductRows.Vectors] = scale > 0 ? (float)(shift / scale) : 0;
    }

    private void Reduce(int item, ProductTask task, Matrix sums)
    {
        Span<double> total = stackalloc double[task.Count];
        foreach (ProductRows stripe in stripes)
        {
            ReadOnlySpan<float> own = stripe[item];
            for (int at = 0; at < total.Length; at++)
                total[at] += own[at];
        }
        for (int at = 0; at < total.Length; at++)
            sums[task.First + at, item] = total[at] * (task.Sums == ProductSums.Gram ? cells[item].Scale : 1);
    }
}
