package formats

// ReadOptions says how to read a problem. The zero value detects the format from the
// content and applies that format's conventions. A nil or empty field takes its default.
type ReadOptions struct {
	// Format overrides detection.
	Format string `toml:"format" json:"format,omitempty"`
	// Objective ("cost" or "vehicles") and Rounding ("none", "round" or "dimacs") override the file's.
	Objective string `toml:"objective" json:"objective,omitempty"`
	Rounding  string `toml:"rounding" json:"rounding,omitempty"`
	// ServiceLevels replaces the problem's service levels; [0] lifts them.
	ServiceLevels []float64 `toml:"service_levels" json:"service_levels,omitempty"`
	// EnforceCapacity applies the capacity of an MPDPTW file, which published results ignore.
	EnforceCapacity bool `toml:"enforce_capacity" json:"enforce_capacity,omitempty"`

	// Variant builds a paper's problem from the file: "vrptwmd", "bae-moon", "dirp",
	// "vrpms", "vrptwdst", "vrphrdl" or "home-only".
	Variant string `toml:"variant" json:"variant,omitempty"`
}
