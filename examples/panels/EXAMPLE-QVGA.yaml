# The worked example of docs/adding-a-module.md: a 320 x 240 TFT, judged by the rules that Display
# Elektronik gives for modules of 5 to 7 inches (DEM 320240M TMH-PW-N, version 1.1, pages 16-17).
# Only those rules are the maker's. All else is assumed: do not power a real module by this file.
format: 1
name: EXAMPLE-QVGA
maker: Example
description: 5.7 inch QVGA colour TFT, judged by Display Elektronik's rules
spec_number: none
technology: tft
normally: white

geometry:
  assumed: true
  width_px: 320
  height_px: 240
  dot_order: RGB
  dot_pitch_mm: 0.12
  row_pitch_mm: 0.36
  viewing_area_mm: {width: 118.2, height: 89.4, assumed: true}

interface: parallel_rgb

timing:
  clock_mhz: {min: 5.8, typ: 6.4, max: 7.0, assumed: true}
  line_clocks: {min: 380, typ: 408, max: 450, assumed: true}
  hsync_clocks: {min: 5, typ: 30, max: 60, assumed: true}
  hsync_to_enable_clocks: {min: 36, typ: 68, max: 80, assumed: true}
  frame_lines: {min: 258, typ: 262, max: 280, assumed: true}
  vsync_lines: {min: 1, typ: 3, max: 5, assumed: true}
  first_line: 18

supplies:
  logic:
    volts: {min: 3.0, typ: 3.3, max: 3.6, assumed: true}
    current_ma: {typ: 80, max: 120, assumed: true}
  backlight:
    volts: {min: 4.5, typ: 5.0, max: 5.5, assumed: true}
    current_ma: {typ: 300, max: 400, assumed: true}

backlight:
  dimming: none

power_sequence:
  assumed: true
  logic_to_signals_ms: 20
  signals_to_display_ms: 50
  display_to_backlight_supply_ms: 200
  backlight_supply_to_enable_ms: 20
  off_to_on_ms: 1000

optical:
  spot_mm: 6.0
  rise_ms: {typ: 15, assumed: true}
  fall_ms: {typ: 35, assumed: true}
  contrast_ratio: {min: 200, typ: 350, assumed: true}
  brightness_cd_m2: {min: 250, typ: 350, assumed: true}
  brightness_at: centre
  warm_up_min: 15

lot: {layout: YWW, first_year: 2020, assumed: true}

warranty: {incoming_inspection_months: 1, months: 12, from: shipment, assumed: true}

standard:
  spec_number: DEM 320240M TMH-PW-N v1.1
  judged_area: active
  join_counts_as: each_dot # the maker's totals are of dots
  rules:
    - {title: Single bright dots, kinds: bright_dot, joined: 1, allowed: 2}
    - {title: Pairs of bright dots, kinds: bright_dot, joined: 2, allowed: 1}
    - {title: Three or more bright dots joined, kinds: bright_dot, joined: 3 or more, allowed: 0}
    - {title: Bright dots in all, kinds: bright_dot, allowed: 2}
    - {title: Single dark dots, kinds: black_dot, joined: 1, allowed: 4}
    - {title: Pairs of dark dots, kinds: black_dot, joined: 2, allowed: 2}
    - {title: Triples of dark dots, kinds: black_dot, joined: 3, allowed: 1}
    - {title: Four or more dark dots joined, kinds: black_dot, joined: 4 or more, allowed: 0}
    - {title: Dark dots in all, kinds: black_dot, allowed: 6}
    - {title: Spots closer than 5 mm, kinds: [spot, particle], spacing_mm: 5}
    - {title: Missing lines, kinds: line, allowed: 0}
  tables:
    - title: Spot
      kinds: [spot, particle]
      rows:
        d <= 0.2: neglected
        0.2 < d <= 0.3: 5
        0.3 < d: 0
    # In the next three, the maker's figures are the rows with a count. That smaller defects are
    # neglected and larger ones fail is assumed.
    - title: Line-shaped defect
      kinds: fibre
      rows:
        W <= 0.05: neglected
        0.05 < W <= 0.1 and L <= 5: 5
        0.05 < W <= 0.1 and 5 < L: 0
        0.1 < W: 0
    - title: Polarizer bubble
      kinds: bubble
      rows:
        d <= 0.3: neglected
        0.3 < d <= 1.0: 4
        1.0 < d <= 1.5: 2
        1.5 < d: 0
    - title: Polarizer scratch
      kinds: scratch
      rows:
        W <= 0.05: neglected
        0.05 < W <= 0.2 and L <= 1: neglected
        0.05 < W <= 0.2 and 1 < L <= 5: 4
        0.05 < W <= 0.2 and 5 < L: 0
        0.2 < W: 0
