#include "level/pool.hpp"

namespace commutepool::level {

Pool::Pool(const Instance& instance, EmptyDrives drives, LoadPrices& prices, double meter_price, double fine,
           Random& random)
    : instance_(instance),
      drives_(drives),
      prices_(prices),
      meter_price_(meter_price),
      fine_(fine),
      random_(random),
      numbers_(instance.size(), -1) {}

void Pool::load(const Route& route, std::optional<Span> span) {
    read_mini_route(instance_, route, order_, [&](int trip) { return carries(trip); });
    const int number = open();
    rebuild(number);
    for (int i = 0; i < order_.size; ++i) numbers_[instance_.trip_of(order_.pickups[i])] = number;
    if (span) saved_.back().second.span = minis_[number].span = *span;
    commit();
}

void Pool::join(int option, int number, int pickup_at, int dropoff_at) {
    if (number < 0) number = open();
    order_.set_with(minis_[number].mini, option, pickup_at, dropoff_at);
    rebuild(number);
    file_under(instance_.trip_of(option), number);
}

void Pool::remove_trip(int trip, std::vector<int>& removed) {
    order_.set_without(instance_, mini_of(trip), trip);
    if (order_.size == 0 || !rebuild(numbers_[trip])) return remove_mini_of(trip, removed);
    file_under(trip, -1);
    removed.push_back(trip);
}

void Pool::remove_mini_of(int trip, std::vector<int>& removed) {
    const int number = numbers_[trip];
    Entry& entry = edit(number);
    for (const search::Stop& pickup : entry.mini.pickups()) {
        removed.push_back(instance_.trip_of(pickup.option));
        file_under(removed.back(), -1);
    }
    store_.retire(entry.mini.stops, entry.mini.size);
    change_ -= price(number);
    entry = {{}, {}, 0, true};
    emptied_.push_back(number);
}

void Pool::commit() {
    for (const auto& [number, before] : saved_) {
        minis_[number].is_saved = false;
        prices_.add(before.span, -1);
        prices_.add(span(number), 1);
    }
    free_.insert(free_.end(), emptied_.begin(), emptied_.end());
    store_.commit();
    forget_changes();
}

void Pool::undo() {
    for (const auto& [number, before] : saved_) {
        minis_[number] = before;
        seats_[number] = static_cast<uint8_t>(before.mini.seats);
    }
    for (auto change = refiled_.rbegin(); change != refiled_.rend(); ++change)
        numbers_[change->first] = change->second;
    free_.insert(free_.end(), opened_.begin(), opened_.end());
    store_.undo();
    forget_changes();
}

Pool::Entry& Pool::edit(int number) {
    Entry& entry = minis_[number];
    if (!entry.is_saved) saved_.emplace_back(number, entry);
    entry.is_saved = true;
    return entry;
}

// The number of an empty mini route.
int Pool::open() {
    if (emptied_.empty() && free_.empty()) {
        free_.push_back(size());
        minis_.emplace_back();
        seats_.push_back(0);
    }
    if (emptied_.empty()) opened_.push_back(free_.back());
    std::vector<int>& spare = emptied_.empty() ? free_ : emptied_;
    const int number = spare.back();
    spare.pop_back();
    return number;
}

// Gives the mini route the stops of `order_`, if they have a schedule.
bool Pool::rebuild(int number) {
    Entry& entry = edit(number);
    MiniRoute& mini = entry.mini;
    if (!store_.rebuild(instance_, order_, mini)) return false;
    const Leg approach = drives_.approach[mini.first_place], onward = drives_.onward[mini.last_place];
    const Booking booking = book(mini.timing, approach, onward);
    const double whole = booking.price + fines(mini);
    change_ += whole - price(number);
    entry.span = booking.span;
    entry.fixed = whole - prices_.of(booking.span);
    seats_[number] = static_cast<uint8_t>(mini.seats);
    return true;
}

void Pool::forget_changes() {
    saved_.clear();
    refiled_.clear();
    emptied_.clear();
    opened_.clear();
    change_ = 0;
}

}  // namespace commutepool::level
