// The short path: basic outputs for ordinary cells, which is nearly all of an atmosphere. It does the same arithmetic
// as the general path, so a cell gets the same bits by either. Limits are tested on a pack's extremes, and cell by
// cell only where those pass one.
#pragma once

#include "kernels/cell/inputs.hpp"

namespace frostgrid::physics {

template <class V> struct Extremes {
    using One = Pack<typename V::Ops, 1>;
    One low;
    One high;

    /// A missing value may be overlooked.
    FROSTGRID_INLINE explicit Extremes(const V& values) : low(lowest_part(values)), high(highest_part(values)) {}
    FROSTGRID_INLINE explicit Extremes(RealOf<V> value) : low(value), high(value) {}
    [[nodiscard]] FROSTGRID_INLINE MaskOf<One> lie_within(const Range<RealOf<V>>& range) const {
        return low >= range.low && high <= range.high;
    }
};

/// The default job as constants. Any other is described by its plan, at the price of some branches.
struct DefaultJob {
    static constexpr OutputSet outputs = set_of(Output::rh_ice, Output::frost_point);
    static constexpr Humidity humidity = Humidity::specific_humidity;

    template <class Real> FROSTGRID_INLINE static bool matches(const CellPlan<Real>& plan) {
        return plan.outputs == outputs && plan.humidity == humidity;
    }
    template <class... Outputs> FROSTGRID_INLINE static constexpr bool wants(Outputs... any_of) {
        return (outputs & set_of(any_of...)) != 0;
    }
    FROSTGRID_INLINE static constexpr bool has_need(unsigned which) { return which != need::liquid; }
};

/// The pressure `P` is a pack, or one number for all of it.
/// The sink has `put_known(output, value)`, `count_outside(output, lanes)` and `count(edge_case, lanes)`. Its
/// `look_ahead(input)` is called amid arithmetic, where a prefetch stalls nothing.
template <class Job, class V, class P, class Sink> class OrdinaryPack {
  public:
    using Real = RealOf<V>;

    FROSTGRID_INLINE OrdinaryPack(const Job& job, const CellPlan<Real>& plan, const V& t, const P& p, Sink& sink)
        : job_(job), plan_(plan), t_(t), p_(p), t_span_(t), p_span_(p), sink_(sink) {}

    FROSTGRID_INLINE bool evaluate(const V& humidity) {
        const auto& limits = plan_.ordinary;
        const V e = job_.has_need(need::humidity) ? plain_vapor_pressure(job_.humidity, humidity, p_) : V(1);
        const Extremes<V> e_span(e);
        auto ordinary = !MaskOf<typename Extremes<V>::One>::none();
        if (job_.has_need(need::humidity)) {
            ordinary = e_span.lie_within(limits.vapor_pressure);
        }
        if (job_.has_need(need::pressure)) {
            // If e is between 0 and p, the humidity is between 0 and 1.
            ordinary = ordinary && p_span_.lie_within(limits.pressure) &&
                       (std::is_same_v<P, V> ? Extremes<V>(humidity).lie_within(limits.humidity)
                                             : e_span.high < p_span_.low * 0.5);
        }
        if (job_.has_need(need::temperature)) {
            ordinary = ordinary && t_span_.lie_within(limits.temperature);
        }
        // A missing input that is needed reaches this sum.
        if (!all(ordinary && is_known(sum_of_products(job_.has_need(need::temperature) ? t_ : V(1), e)))) {
            return false;
        }

        // The division runs in the background while the points, which do not need it, are worked out.
        const V x = job_.has_need(need::temperature) ? fit_variable(t_) : t_;
        if (job_.wants(Output::vapor_pressure)) {
            sink_.put_known(Output::vapor_pressure, e);
        }
        if (job_.wants(Output::frost_point, Output::dew_point)) {
            const V log2_e = log2_normal(e);
            sink_.look_ahead(0);
            if (job_.wants(Output::frost_point)) {
                point(plan_.ice, plan_.ice_inverse, Output::frost_point, log2_e, e_span);
            }
            if (job_.wants(Output::dew_point)) {
                point(plan_.liquid, plan_.liquid_inverse, Output::dew_point, log2_e, e_span);
            }
        }
        if (job_.has_need(need::ice)) {
            saturation(plan_.ice, Output::rh_ice, Output::svp_ice, x, e);
        }
        if (job_.has_need(need::liquid)) {
            saturation(plan_.liquid, Output::rh_liquid, Output::svp_liquid, x, e);
        }
        if (near_an_edge_) {
            sink_.count(EdgeCase::out_of_range, out_of_range_);
            sink_.count(EdgeCase::saturation_above_pressure, above_pressure_);
        }
        return true;
    }

  private:
    FROSTGRID_INLINE void saturation(const Curve<Real>& curve, Output rh, Output svp, const V& x, const V& e) {
        const Log2<V> log2 = fitted_log2_saturation(curve, x);
        sink_.look_ahead(1);
        const V reciprocal = reciprocal_of(log2);
        if (job_.wants(rh)) {
            sink_.put_known(rh, e * 100 * reciprocal);
        }
        if (job_.wants(svp)) {
            sink_.put_known(svp, scale_normal(V(1), log2));
        }
        if (job_.has_need(need::pressure) && any(p_span_.low * lowest_part(reciprocal) <= 1)) {
            near_an_edge_ = true;
            above_pressure_ |= p_ * reciprocal <= 1;
        }
        if (!all(t_span_.lie_within(curve.stated))) {
            const auto beyond = outside(t_, curve.stated);
            mark_outside(rh, beyond);
            mark_outside(svp, beyond);
        }
    }

    FROSTGRID_INLINE void point(const Curve<Real>& curve, const Inverse<Real>& inverse, Output output, const V& log2_e,
                                const Extremes<V>& e_span) {
        const V temperature = evaluate_fit(inverse.fit, log2_e);
        sink_.put_known(output, temperature);
        if (!all(e_span.lie_within(inverse.surely_in_range))) {
            mark_outside(output, outside(temperature, curve.stated));
        }
    }

    FROSTGRID_INLINE void mark_outside(Output output, const MaskOf<V>& lanes) {
        if (job_.wants(output)) {
            near_an_edge_ = true;
            out_of_range_ |= lanes;
            sink_.count_outside(output, lanes);
        }
    }

    const Job& job_;
    const CellPlan<Real>& plan_;
    const V t_;
    const V p_;
    const Extremes<V> t_span_;
    const Extremes<V> p_span_;
    Sink& sink_;
    bool near_an_edge_ = false;
    MaskOf<V> out_of_range_ = MaskOf<V>::none();
    MaskOf<V> above_pressure_ = MaskOf<V>::none();
};

/// Evaluates a plan whose `ordinary.possible` is set, and returns true; or, if a cell is not ordinary, does nothing.
template <class Job, class V, class P, class Sink>
FROSTGRID_INLINE bool evaluate_ordinary(const Job& job, const CellPlan<RealOf<V>>& plan, const V& t, const V& humidity,
                                        const P& p, Sink& sink) {
    return OrdinaryPack<Job, V, P, Sink>(job, plan, t, p, sink).evaluate(humidity);
}

} // namespace frostgrid::physics
