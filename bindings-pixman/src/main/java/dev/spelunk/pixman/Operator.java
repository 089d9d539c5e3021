package dev.spelunk.pixman;

/** How a source pixel and a destination pixel combine: the Porter-Duff operators, and the blend modes of PDF. */
public enum Operator {
    /** Clears the destination. */
    CLEAR,
    /** The source replaces the destination. */
    SRC,
    /** Leaves the destination as it is. */
    DST,
    /** The source covers the destination as far as it is opaque. */
    OVER,
    /** The destination covers the source. */
    OVER_REVERSE,
    /** The source, where the destination is. */
    IN,
    /** The destination, where the source is. */
    IN_REVERSE,
    /** The source, where the destination is not. */
    OUT,
    /** The destination, where the source is not. */
    OUT_REVERSE,
    /** The source over the destination, only where the destination is. */
    ATOP,
    /** The destination over the source, only where the source is. */
    ATOP_REVERSE,
    /** Each, where the other is not. */
    XOR,
    /** The sum of both, up to white. */
    ADD,
    /** Adds as much of the source as the destination has room for. */
    SATURATE,
    /** {@link #CLEAR}, for coverage that overlaps as little as it can. */
    DISJOINT_CLEAR,
    /** {@link #SRC}, for coverage that overlaps as little as it can. */
    DISJOINT_SRC,
    /** {@link #DST}, for coverage that overlaps as little as it can. */
    DISJOINT_DST,
    /** {@link #OVER}, for coverage that overlaps as little as it can. */
    DISJOINT_OVER,
    /** {@link #OVER_REVERSE}, for coverage that overlaps as little as it can. */
    DISJOINT_OVER_REVERSE,
    /** {@link #IN}, for coverage that overlaps as little as it can. */
    DISJOINT_IN,
    /** {@link #IN_REVERSE}, for coverage that overlaps as little as it can. */
    DISJOINT_IN_REVERSE,
    /** {@link #OUT}, for coverage that overlaps as little as it can. */
    DISJOINT_OUT,
    /** {@link #OUT_REVERSE}, for coverage that overlaps as little as it can. */
    DISJOINT_OUT_REVERSE,
    /** {@link #ATOP}, for coverage that overlaps as little as it can. */
    DISJOINT_ATOP,
    /** {@link #ATOP_REVERSE}, for coverage that overlaps as little as it can. */
    DISJOINT_ATOP_REVERSE,
    /** {@link #XOR}, for coverage that overlaps as little as it can. */
    DISJOINT_XOR,
    /** {@link #CLEAR}, for coverage that overlaps as much as it can. */
    CONJOINT_CLEAR,
    /** {@link #SRC}, for coverage that overlaps as much as it can. */
    CONJOINT_SRC,
    /** {@link #DST}, for coverage that overlaps as much as it can. */
    CONJOINT_DST,
    /** {@link #OVER}, for coverage that overlaps as much as it can. */
    CONJOINT_OVER,
    /** {@link #OVER_REVERSE}, for coverage that overlaps as much as it can. */
    CONJOINT_OVER_REVERSE,
    /** {@link #IN}, for coverage that overlaps as much as it can. */
    CONJOINT_IN,
    /** {@link #IN_REVERSE}, for coverage that overlaps as much as it can. */
    CONJOINT_IN_REVERSE,
    /** {@link #OUT}, for coverage that overlaps as much as it can. */
    CONJOINT_OUT,
    /** {@link #OUT_REVERSE}, for coverage that overlaps as much as it can. */
    CONJOINT_OUT_REVERSE,
    /** {@link #ATOP}, for coverage that overlaps as much as it can. */
    CONJOINT_ATOP,
    /** {@link #ATOP_REVERSE}, for coverage that overlaps as much as it can. */
    CONJOINT_ATOP_REVERSE,
    /** {@link #XOR}, for coverage that overlaps as much as it can. */
    CONJOINT_XOR,
    /** The product of the colours, which darkens. */
    MULTIPLY,
    /** The inverse product of the inverse colours, which lightens. */
    SCREEN,
    /** Multiplies or screens, by how light the destination is. */
    OVERLAY,
    /** The darker of each channel. */
    DARKEN,
    /** The lighter of each channel. */
    LIGHTEN,
    /** Brightens the destination by the source. */
    COLOR_DODGE,
    /** Darkens the destination by the source. */
    COLOR_BURN,
    /** Multiplies or screens, by how light the source is. */
    HARD_LIGHT,
    /** Darkens or lightens gently, by how light the source is. */
    SOFT_LIGHT,
    /** The distance between the colours. */
    DIFFERENCE,
    /** Like {@link #DIFFERENCE}, with less contrast. */
    EXCLUSION,
    /** The source's hue, and the rest of the destination. */
    HSL_HUE,
    /** The source's saturation, and the rest of the destination. */
    HSL_SATURATION,
    /** The source's hue and saturation, with the destination's luminosity. */
    HSL_COLOR,
    /** The source's luminosity, and the rest of the destination. */
    HSL_LUMINOSITY
}
