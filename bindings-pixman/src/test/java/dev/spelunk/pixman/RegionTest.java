package dev.spelunk.pixman;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.IntSeq;
import dev.spelunk.fun.Seq;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RegionTest {
    private static final int SIDE = 40;

    @Provide
    Arbitrary<List<Box>> boxes() {
        Arbitrary<Integer> small = Arbitraries.integers().between(0, 15);
        return net.jqwik.api.Combinators.combine(small, small, small, small)
                .as((x, y, width, height) -> new Box(x - 5, y - 5, width, height))
                .list()
                .ofMaxSize(6);
    }

    private static BitSet bitmap(Iterable<Box> boxes) {
        BitSet bits = new BitSet();
        boxes.forEach(box -> IntSeq.range(box.y(), box.y() + box.height())
                .forEach(y -> bits.set(index(box.x(), y), index(box.x() + box.width(), y))));
        return bits;
    }

    private static int index(int x, int y) {
        return (y + 10) * SIDE + x + 10;
    }

    private static void check(Region region, List<Box> first, BiConsumer<BitSet, BitSet> operation, List<Box> second) {
        BitSet expected = bitmap(first);
        operation.accept(expected, bitmap(second));
        assertThat(bitmap(region.boxes())).isEqualTo(expected);
        assertThat(region.boxes().sum(box -> (long) box.width() * box.height()))
                .as("area, without overlaps")
                .isEqualTo(expected.cardinality());
        assertThat(region.isEmpty()).isEqualTo(expected.isEmpty());
        assertThat(region.contains(3, 4)).isEqualTo(expected.get(index(3, 4)));
        assertThat(region)
                .isEqualTo(Region.from(
                        Seq.from(expected.stream().boxed()).map(i -> new Box(i % SIDE - 10, i / SIDE - 10, 1, 1))));
    }

    @Property(seed = "7", tries = 300, edgeCases = net.jqwik.api.EdgeCasesMode.NONE)
    void followsABitmap(@ForAll("boxes") List<Box> first, @ForAll("boxes") List<Box> second) {
        Region a = Region.from(first);
        Region b = Region.from(second);
        check(a.union(b), first, BitSet::or, second);
        check(a.intersect(b), first, BitSet::and, second);
        check(a.subtract(b), first, BitSet::andNot, second);
        check(a.xor(b), first, BitSet::xor, second);
        assertThat(a.contains(b)).isEqualTo(bitmap(second).stream().allMatch(bitmap(first)::get));
    }

    @Test
    void movesAndMeasuresWithoutOverflow() {
        Region region = Region.of(new Box(5, 0, 2, 2), new Box(0, 4, 1, 1));
        assertThat(region.translate(1, -1).bounds()).isEqualTo(new Box(1, -1, 7, 5));
        assertThat(region.translate(Integer.MAX_VALUE, 0)).isEqualTo(Region.EMPTY);
        assertThat(Region.of(new Box(9, 9, Integer.MAX_VALUE, Integer.MAX_VALUE))
                        .contains(40_000, 40_000))
                .isTrue();
    }
}
