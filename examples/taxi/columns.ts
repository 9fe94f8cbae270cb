/** The columns of the tutorial's TSV, in order. */
export const TRIP_COLUMNS: readonly string[] = `medallion hack_license vendor_id rate_code store_and_fwd_flag
  pickup_datetime dropoff_datetime pickup_hour pickup_week weekday passenger_count trip_time_in_secs trip_distance
  pickup_longitude pickup_latitude dropoff_longitude dropoff_latitude direct_distance payment_type fare_amount
  surcharge mta_tax tip_amount tolls_amount total_amount tipped tip_class`.split(/\s+/);

/** The others hold doubles. */
export const TEXT_COLUMNS: readonly string[] = `medallion hack_license vendor_id store_and_fwd_flag pickup_datetime
  dropoff_datetime direct_distance payment_type`.split(/\s+/);

export const UNUSED_COLUMNS: readonly string[] = `medallion hack_license store_and_fwd_flag pickup_datetime
  dropoff_datetime pickup_longitude pickup_latitude dropoff_longitude dropoff_latitude surcharge mta_tax
  direct_distance tolls_amount total_amount tip_class`.split(/\s+/);

export const CATEGORICAL_FEATURES: readonly string[] = ["payment_type", "vendor_id", "rate_code", "TrafficTimeBins"];

export const NUMERIC_FEATURES: readonly string[] = `pickup_hour weekday passenger_count trip_time_in_secs
  trip_distance fare_amount`.split(/\s+/);
